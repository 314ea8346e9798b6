#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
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
  // Where a table has the ends of its links.
  std::string columns;
  // The file itself tells its nodes apart, so two that are spelled alike stay two.
  bool has_exact_labels = false;
};

// A label as a string, in the tables that sort it, and as a string again.
inline constexpr double kBytesToRelabel = 160;

// Each of these keeps the nodes numbered by sorted label.

// Gives node v the label names[v].
void relabel_nodes(RawNetwork& network, const std::vector<std::string>& names);

// Makes one node of a name that comes in several Unicode normal forms. Any other label keeps its
// bytes, and so its place in the order of the nodes.
void merge_spellings(RawNetwork& network);

// "Paris", "paris" and "Paris." may be one node or three. Only small networks are typed by hand.
void remark_on_near_twins(RawNetwork& network);

// The labels of the two sides of a bipartite network, which may both count from 1.
inline std::string side_label(bool right, std::string_view id) {
  return std::string(right ? "R" : "L").append(id);
}

// Labels the first `left` nodes L1, L2 and so on, and the others R1, R2.
void label_two_modes(RawNetwork& network, NodeId left);

// For files whose nodes have a name beside their id; an empty name stands for the id. If the names
// are distinct, one of the two becomes the label, and node lists may use the other as well.
enum class LabelChoice { kName, kId };
void attach_names(RawNetwork& network, std::vector<std::string> names, LabelChoice choice);

// Adds isolated nodes until there are `nodes`: the first unused integers, if labels are integers.
void add_isolated_nodes(RawNetwork& network, NodeId nodes);

}  // namespace kperc
