#pragma once

#include <string>
#include <vector>

#include "src/io/link_collector.hpp"
#include "src/io/raw_network.hpp"

namespace kperc {

// The network of a file that declares each node, perhaps with a name: names[i] is that of the i-th
// declaration. It remarks on nodes that are declared twice or never.
RawNetwork finish_declared_network(LinkCollector collector, std::vector<std::string> names,
                                   LabelChoice choice, std::string format);

}  // namespace kperc
