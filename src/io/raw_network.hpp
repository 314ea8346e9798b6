#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/base/graph.hpp"
#include "src/io/labels.hpp"
#include "src/io/read_options.hpp"

namespace kperc {

inline constexpr std::uint32_t kNoLayer = (1U << 28) - 1;

// What a file says of a link beside its ends.
struct LinkKind {
  // A link between two layers is in none.
  std::uint32_t layer : 28 = kNoLayer;
  // Whether it has a direction, if it differs in that from the file's other links.
  bool one_way : 1 = false;
  bool both_ways : 1 = false;
  bool weighed : 1 = false;
  // Below --min-weight.
  bool weak : 1 = false;
};

struct FileLayer {
  std::string name;
  // The file's own, or its place among those that the file declares.
  std::optional<std::uint64_t> number;
};

struct RawAttribute {
  bool of_link = false;
  // In `links` or in `declared`.
  std::size_t index = 0;
  std::string name;
  std::string value;
};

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
  // The node of each declaration.
  std::vector<NodeId> declared;

  // The file declares that its links have no direction.
  bool undirected = false;
  std::vector<FileLayer> layers;
  std::map<std::string, std::uint32_t, std::less<>> layer_of_key;
  // By link, as far as it goes; the links after those are of the `coming` kind.
  std::vector<LinkKind> kinds;
  LinkKind coming;
  // The attribute that gave the weights; empty if none did.
  std::string weight_name;
  // A column, from 1, whose zeros may say that a pair has no link.
  std::size_t tie_column = 0;
  std::vector<RawAttribute> attributes;
  std::map<std::string, std::string> attribute_types;

  // A new layer is named after its key, and numbered by it if that is a number. An empty key names
  // none.
  std::uint32_t layer(std::string_view key);
  // That of the links still to be added.
  LinkKind& next_kind();
  LinkKind& last_kind();
  // The links still to be added are cells of a matrix that `ReadOptions::takes_cell`.
  void expect_cells(const ReadOptions& options);
  // Takes an attribute of a link, or of the last, which may be its weight, its layer or its
  // direction.
  void describe_link(const ReadOptions& options, std::string_view name, std::string_view value,
                     std::size_t link = SIZE_MAX);
  void describe_node(const ReadOptions& options, std::size_t declaration, std::string_view name,
                     std::string_view value);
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

// By u, then by v.
void sort_links(std::vector<Link>& links, NodeId nodes, unsigned threads = 1);

}  // namespace kperc
