#pragma once

#include <string>
#include <vector>

#include "kperc/observer.hpp"
#include "src/io/labels.hpp"

namespace kperc {

// The nodes that a file ("-" is standard input) names, in its order, each once. An empty file is
// an empty list; an unknown label is an `Error`.
std::vector<NodeId> read_node_list(const std::string& path, const Labels& labels,
                                   const Observer& observer = {});

class TextInput;
std::vector<NodeId> read_node_list(TextInput& input, const Labels& labels,
                                   const Observer& observer = {});

}  // namespace kperc
