#pragma once

#include <string>
#include <vector>

#include "kperc/observer.hpp"
#include "src/io/labels.hpp"

namespace kperc {

// What a list is for. A table such as that of `core` marks the nodes of each use in a column.
enum class ListUse { kReinforced, kFailed, kRanking };

// The nodes that a file ("-" is standard input) names, in its order, each once. An empty file is
// an empty list; an unknown label is an `Error`. Of a table with budgets it takes the largest.
std::vector<NodeId> read_node_list(const std::string& path, const Labels& labels, ListUse use,
                                   const Observer& observer = {});

class TextInput;
std::vector<NodeId> read_node_list(TextInput& input, const Labels& labels, ListUse use,
                                   const Observer& observer = {});

}  // namespace kperc
