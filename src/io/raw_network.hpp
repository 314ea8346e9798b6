#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "src/base/graph.hpp"
#include "src/io/labels.hpp"

namespace kperc {

// What a parser hands over: nodes numbered by sorted label, and links as the file lists them.
struct RawNetwork {
  Labels labels;
  std::vector<Link> links;
  // For the note: how the file was read, such as "CSV", and what its reader should know.
  std::string format;
  std::vector<std::string> remarks;
  // Counts that the file's header gives.
  std::optional<std::uint64_t> stated_nodes;
  std::optional<std::uint64_t> stated_links;
};

// A label as a string, in the tables that sort it, and as a string again.
inline constexpr double kBytesToRelabel = 160;

// Each of these keeps the nodes numbered by sorted label.

// Gives node v the label names[v].
void relabel_nodes(RawNetwork& network, const std::vector<std::string>& names);

// For files whose nodes have a name beside their id; an empty name stands for the id. If the names
// are distinct, one of the two becomes the label, and node lists may use the other as well.
enum class LabelChoice { kName, kId };
void attach_names(RawNetwork& network, std::vector<std::string> names, LabelChoice choice);

// Adds isolated nodes until there are `nodes`: the first unused integers, if labels are integers.
void add_isolated_nodes(RawNetwork& network, NodeId nodes);

}  // namespace kperc
