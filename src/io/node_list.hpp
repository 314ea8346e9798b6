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
// A ranking's path may end in ":COLUMN" for the highest of a column first, or ":-COLUMN".
std::vector<NodeId> read_node_list(const std::string& path, const Labels& labels, ListUse use,
                                   const Observer& observer = {});

// The path of a ranking without the column that may end it.
std::string file_of_ranking(const std::string& path);

inline constexpr std::uint32_t kNeedNotListed = 0xffffffffU;

// Each node's K from a table of label and K. None is above `kMaxNodes`, which no degree reaches.
std::vector<std::uint32_t> read_node_needs(const std::string& path, const Labels& labels,
                                           const Observer& observer = {});

class TextInput;
std::vector<std::uint32_t> read_node_needs(TextInput& input, const Labels& labels,
                                           const Observer& observer = {});
std::vector<NodeId> read_node_list(TextInput& input, const Labels& labels, ListUse use,
                                   const Observer& observer = {});

}  // namespace kperc
