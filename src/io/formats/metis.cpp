// METIS and DIMACS10: "nodes links [flags [weights]]", then the neighbours of each node on a line.
#include "src/io/formats/format.hpp"
#include "src/io/label_tables.hpp"

namespace kperc {
namespace {

struct MetisHeader {
  std::uint64_t nodes = 0;
  std::uint64_t links = 0;
  // A node's size and weights, before its neighbours.
  std::uint64_t leading_numbers = 0;
  bool link_weights = false;
};

std::optional<MetisHeader> parse_metis_header(std::string_view line) {
  const auto nodes = parse_count(take_word(line));
  const auto links = parse_count(take_word(line));
  std::string flags(take_word(line));
  const std::string_view weights = take_word(line);
  const auto weight_count = weights.empty() ? 1 : parse_count(weights);
  if (!nodes || !links || !weight_count || *weight_count > kMaxColumns || !trim(line).empty() ||
      flags.size() > 3 || flags.find_first_not_of("01") != flags.npos)
    return std::nullopt;
  flags.insert(0, 3 - flags.size(), '0');
  const std::uint64_t node_weights =
      flags[1] == '1' ? std::max<std::uint64_t>(*weight_count, 1) : 0;
  return MetisHeader{*nodes, *links, (flags[0] == '1' ? 1 : 0) + node_weights, flags[2] == '1'};
}

template <typename Visit>
void for_each_metis_neighbour(std::string_view line, const MetisHeader& header, Visit visit) {
  const auto take_weight = [&] {
    const std::string_view word = take_word(line);
    if (!is_number(word)) throw InputFault("a weight that the header's flags promise is missing");
    return word;
  };
  if (line.empty()) return;
  for (std::uint64_t i = 0; i < header.leading_numbers; ++i) take_weight();
  while (!line.empty()) {
    const NodeId other = take_node_number(line, header.nodes, "neighbour");
    visit(other, header.link_weights ? take_weight() : "");
  }
}

// How many different numbers of words the rows have.
std::size_t metis_row_widths(std::string_view text) {
  if (!parse_metis_header(take_content_line(text))) return 0;
  std::set<std::size_t> widths;
  for (std::string_view line; !(line = take_content_line(text)).empty();) {
    std::size_t width = 0;
    while (!take_word(line).empty()) ++width;
    widths.insert(width);
  }
  return widths.size();
}

}  // namespace

// The extension .graph is also given to edge lists, whose rows are all alike.
bool is_named_metis(const Evidence& evidence) {
  return is_one_of(evidence.extension, "graph metis") &&
         metis_row_widths(evidence.text.text) > (usual_width(evidence.table.rows) == 1 ? 0 : 1);
}

// Rows that are all alike could be an edge list, so a whole file of them must fit its header too.
bool fits_metis(const Evidence& evidence) {
  std::string_view rest = evidence.text.text;
  const auto header = parse_metis_header(take_content_line(rest));
  if (!header || header->nodes == 0) return false;
  std::vector<Link> forward;
  std::vector<Link> backward;
  NodeId node = 0;
  try {
    while (!rest.empty()) {
      const std::string_view line = trim(take_line(rest));
      if (line.empty() ? node == header->nodes : is_comment_mark(line[0])) continue;
      if (node == header->nodes) return false;
      for_each_metis_neighbour(line, *header, [&](NodeId other, std::string_view) {
        if (other != node)
          (node < other ? forward : backward)
              .push_back({std::min(node, other), std::max(node, other)});
      });
      ++node;
    }
  } catch (const InputFault&) {
    return false;
  }
  const std::size_t listed = forward.size();
  std::erase_if(forward, [&](Link link) { return link.v >= node; });
  sort_links(backward, node);
  sort_links(forward, node);
  if (forward != backward) return false;
  const bool whole = evidence.text.is_whole_file;
  if (whole && listed == header->links && listed == forward.size() &&
      (node == header->nodes || listed >= 8))
    return true;
  const std::size_t widths = metis_row_widths(evidence.text.text);
  if (widths >= 3) return forward.size() >= 2 || !whole;
  return forward.size() >= 8 && (!whole || widths == 2 || listed > 2 * std::size_t{node});
}

RawNetwork parse_metis(TextInput& input, const Evidence& /*evidence*/) {
  std::string_view line;
  const auto next_row = [&] {
    while (input.next_line(line)) {
      line = trim(line);
      if (line.empty() || !is_comment_mark(line[0])) return true;
      input.skip_line("comment");
    }
    return false;
  };
  while (next_row() && line.empty()) {
  }
  const auto header = parse_metis_header(line);
  if (!header) input.fail("expected the METIS header \"nodes links [flags [weights]]\"");
  require_network_fits(header->nodes, header->links);

  RawNetwork network{Labels(static_cast<NodeId>(header->nodes), 1), {}, "METIS"};
  network.stated_links = header->links;
  network.undirected = true;
  std::vector<Link> mirrors;
  // Zero, whatever the order, when every link is listed at both its ends.
  std::uint64_t imbalance = 0;
  NodeId node = 0;
  for (; node < header->nodes && next_row(); ++node) {
    for_each_metis_neighbour(line, *header, [&](NodeId other, std::string_view weight) {
      append_checked(other < node ? mirrors : network.links, Link{node, other});
      if (other >= node && !weight.empty())
        network.describe_link(input.options(), "weight", weight);
      input.count_yield();
      const std::uint64_t hash =
          scramble_bits(std::uint64_t{std::min(node, other)} << 32 | std::max(node, other));
      imbalance += other > node ? hash : other < node ? 0 - hash : 0;
    });
  }
  // Editors drop the blank lines of isolated nodes from the end of a file.
  const bool links_whole = imbalance == 0 && network.links.size() >= header->links;
  if (node < header->nodes && !links_whole) {
    input.fail("the file ends after {} of the {} nodes that its header promises: it is truncated",
               node, header->nodes);
  }
  if (node < header->nodes) {
    network.remarks.push_back(fmt::format(
        "the header says {} nodes but the file has lines for {}, so the rest are isolated",
        header->nodes, node));
  }
  while (next_row()) {
    if (!line.empty()) input.fail("there are more rows than the header's {} nodes", node);
  }
  if (imbalance != 0) {
    for (const Link link : mirrors) append_checked(network.links, link);
    network.remarks.emplace_back("some links are listed at one end only");
  }
  return network;
}

}  // namespace kperc
