// The one policy that turns any parser's links into a graph.
#pragma once

#include "src/io/network.hpp"
#include "src/io/raw_network.hpp"

namespace kperc {

// Keeps the layers, direction and weights that the options ask for, drops self-loops and merges
// repeats. It takes the links out of `raw`, and adds to its remarks.
Network make_simple(RawNetwork& raw, const std::string& name, const ReadOptions& options);

// Names the layers' sizes if no node has links in all of them; else it is empty.
std::string remark_on_disjoint_layers(const Network& network);

}  // namespace kperc
