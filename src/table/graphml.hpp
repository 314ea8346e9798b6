#pragma once

#include <string>
#include <vector>

#include "src/io/network.hpp"
#include "src/table/table_writer.hpp"

namespace kperc {

// The graph, with the later columns of each node's row as its attributes. `input`, unless it is
// null, adds those of its own nodes and links that have other names.
void write_graphml(const Graph& graph, const std::vector<std::string>& layers, const Network* input,
                   const Table& nodes, const TextSink& sink);

}  // namespace kperc
