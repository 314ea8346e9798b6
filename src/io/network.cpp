// The one policy that turns any parser's links into a simple undirected graph, and its note.
#include "src/io/network.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>
#include <utility>

#include "src/base/observer.hpp"
#include "src/io/formats/format.hpp"
#include "src/io/link_collector.hpp"
#include "src/io/link_order.hpp"
#include "src/io/stream/text_input.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

Network make_simple(RawNetwork& raw) {
  Network network{{raw.labels.size(), std::move(raw.links)}, raw.labels};
  std::vector<Link>& links = network.graph.links;
  network.self_loops_dropped = std::erase_if(links, [](Link link) { return link.u == link.v; });
  for (Link& link : links) link = {std::min(link.u, link.v), std::max(link.u, link.v)};
  sort_links(links);
  const auto repeats = std::unique(links.begin(), links.end());
  network.duplicates_merged = links.end() - repeats;
  links.erase(repeats, links.end());
  if (links.size() > kMaxLinks) require_network_fits(0, links.size());
  if (network.duplicates_merged > links.size() / 4) links.shrink_to_fit();
  return network;
}

void add_requested_nodes(RawNetwork& raw, std::uint64_t nodes, const std::string& name) {
  const NodeId found = raw.labels.size();
  if (nodes < found) {
    throw UsageError(
        fmt::format("--nodes {} is fewer than the {} nodes of {}", nodes, found, name));
  }
  if (nodes == found) return;
  try {
    require_network_fits(nodes, 0);
    add_isolated_nodes(raw, static_cast<NodeId>(nodes));
  } catch (const InputFault& fault) {
    throw Error(fmt::format("--nodes: {}", fault.what()));
  }
  raw.remarks.push_back("added " + count_of(nodes - found, "isolated node"));
}

// Headers count rows or distinct links, with or without self-loops.
void compare_stated_counts(RawNetwork& raw, const Network& network, NodeId nodes_in_file) {
  const std::uint64_t stated_nodes = raw.stated_nodes.value_or(nodes_in_file);
  if (stated_nodes != nodes_in_file && stated_nodes != network.graph.nodes) {
    std::string remark = fmt::format("the header says {} but the file has {}",
                                     count_of(stated_nodes, "node"), nodes_in_file);
    if (stated_nodes > nodes_in_file && stated_nodes <= kMaxNodes) {
      remark += fmt::format(" (--nodes {} adds the rest as isolated nodes)", stated_nodes);
    }
    raw.remarks.push_back(std::move(remark));
  }
  const std::uint64_t links = network.graph.links.size();
  const std::uint64_t rows = links + network.duplicates_merged + network.self_loops_dropped;
  const std::uint64_t stated_links = raw.stated_links.value_or(rows);
  if (stated_links != rows && stated_links != links &&
      stated_links != links + network.self_loops_dropped) {
    raw.remarks.push_back(fmt::format("the header says {} but the file has {}",
                                      count_of(stated_links, "link"), rows));
  }
}

Network finish_network(RawNetwork& raw, const std::string& name, std::optional<std::uint64_t> nodes,
                       const Observer& observer) {
  const NodeId nodes_in_file = raw.labels.size();
  if (nodes) add_requested_nodes(raw, *nodes, name);
  throw_if_stopped(observer);
  Network network = make_simple(raw);
  throw_if_stopped(observer);
  compare_stated_counts(raw, network, nodes_in_file);

  std::string line =
      fmt::format("read {} ({}): {}, {}; ignored any direction and weights, merged {}, dropped {}",
                  name, raw.format, count_of(network.graph.nodes, "node"),
                  count_of(network.graph.links.size(), "link"),
                  count_of(network.duplicates_merged, "duplicate"),
                  count_of(network.self_loops_dropped, "self-loop"));
  for (const std::string& remark : raw.remarks) line += "; " + remark;
  note(observer, line);
  return network;
}

std::vector<std::pair<std::string, std::string>> explain(const RawNetwork& raw,
                                                         const ReadingLog& log) {
  std::vector<std::pair<std::string, std::string>> rows{{"format", raw.format}};
  if (!raw.columns.empty()) rows.emplace_back("columns", raw.columns);
  for (const Link link : std::span(raw.links).first(std::min<std::size_t>(raw.links.size(), 5))) {
    rows.emplace_back("link", raw.labels[link.u] + " -- " + raw.labels[link.v]);
  }
  for (const auto& [kind, count, lines] : log.skipped) {
    const std::string more =
        count > lines.size() ? fmt::format(" and {} more", count - lines.size()) : "";
    rows.emplace_back("skipped", fmt::format("{}: line{} {}{}", kind, count > 1 ? "s" : "",
                                             fmt::join(lines, " "), more));
  }
  for (const std::string& reading : log.weighed) rows.emplace_back("reading", reading);
  return rows;
}

NumberedLinks number_integer_edges(const EdgeList& edges) {
  LinkCollector collector;
  for (const auto& [u, v] : edges.links) collector.add_link(u, v);
  return std::move(collector).finish();
}

NumberedLinks number_labelled_edges(const EdgeList& edges) {
  for (std::size_t index = 0; index < edges.labels.size(); ++index) {
    if (edges.labels[index].empty() || !is_clean_text(edges.labels[index])) {
      throw UsageError(
          fmt::format("label {} is empty, is not UTF-8 or holds a control character", index));
    }
  }
  NumberedLinks numbered = number_labels(edges.labels);
  std::vector<bool> seen(numbered.labels.size());
  for (const NodeId node : numbered.declared) {
    if (seen[node]) throw UsageError("two nodes have the label " + excerpt(numbered.labels[node]));
    seen[node] = true;
  }
  const auto node_at = [&](std::int64_t index) {
    if (index < 0 || index >= std::ssize(edges.labels)) {
      throw UsageError(fmt::format("link {} has the index {}, but there are {}",
                                   numbered.links.size(), index,
                                   count_of(edges.labels.size(), "label")));
    }
    return numbered.declared[index];
  };
  reserve_checked(numbered.links, edges.links.size());
  for (const auto& [u, v] : edges.links) numbered.links.push_back({node_at(u), node_at(v)});
  return numbered;
}

}  // namespace

Network read_network(const std::string& path, const ReadOptions& options,
                     const Observer& observer) {
  check_format_name(options.format);
  TextInput input(path, observer, {options.member, options.skip_lines});
  return read_network(input, options, observer);
}

Network read_network(TextInput& input, const ReadOptions& options, const Observer& observer) {
  RawNetwork raw = input.locating_faults([&] {
    RawNetwork parsed = parse_network(input, options);
    merge_spellings(parsed);
    remark_on_near_twins(parsed);
    return parsed;
  });
  if (raw.labels.size() == 0 && !options.nodes) {
    std::string cause = "the file has no nodes or links";
    for (const std::string& remark : raw.remarks) cause += "; " + remark;
    input.fail(cause);
  }
  for (const std::string& encoding : input.encodings()) raw.format += ", " + encoding;
  for (const std::uint64_t line : options.skip_lines) {
    if (line <= input.line()) input.log().skip("as asked", line);
  }
  auto explanation = explain(raw, input.log());
  if (!raw.columns.empty()) raw.format += ", " + raw.columns;
  Network network = finish_network(raw, input.name(), options.nodes, observer);
  for (std::string& remark : raw.remarks) explanation.emplace_back("remark", std::move(remark));
  network.explanation = std::move(explanation);
  return network;
}

Network make_network(const EdgeList& edges, std::optional<std::uint64_t> nodes,
                     const Observer& observer) {
  NumberedLinks numbered =
      edges.labels.empty() ? number_integer_edges(edges) : number_labelled_edges(edges);
  RawNetwork raw{std::move(numbered.labels), std::move(numbered.links), "in memory"};
  return finish_network(raw, "the edge list", nodes, observer);
}

}  // namespace kperc
