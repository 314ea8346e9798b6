// From a file to a network: the reading of one in doubt, and the note on what was done.
#include "src/io/network.hpp"

#include <fmt/ranges.h>

#include <span>

#include "src/base/observer.hpp"
#include "src/io/formats/format.hpp"
#include "src/io/layered_link.hpp"
#include "src/io/simple_graph.hpp"

namespace kperc {
namespace {

constexpr std::pair<std::string ReadOptions::*, std::string_view> kTextOptions[] = {
    {&ReadOptions::format, "graph-format"},
    {&ReadOptions::delimiter, "delimiter"},
    {&ReadOptions::columns, "columns"},
    {&ReadOptions::missing, "missing"},
    {&ReadOptions::weight_column, "weight-column"}};

ReadOptions with_reading(ReadOptions options, const Reading& reading) {
  const ReadOptions& change = reading.change;
  for (const auto& [option, name] : kTextOptions) {
    if (!(change.*option).empty()) options.*option = change.*option;
  }
  options.skip_lines.insert(options.skip_lines.end(), change.skip_lines.begin(),
                            change.skip_lines.end());
  if (!options.nodes) options.nodes = change.nodes;
  if (change.min_weight) options.min_weight = change.min_weight;
  return options;
}

// As they would be typed.
std::string options_beyond(const ReadOptions& given, const ReadOptions& options) {
  std::vector<std::string> words;
  if (options.min_weight && !given.min_weight)
    words.push_back(fmt::format("--min-weight {}", *options.min_weight));
  for (const auto& [option, name] : kTextOptions) {
    const bool plain = (options.*option).find_first_of("#<\\?~!$&*^") == std::string::npos;
    if (options.*option != given.*option)
      words.push_back(fmt::format("--{0} {1}{2}{1}", name, plain ? "" : "'", options.*option));
  }
  if (options.skip_lines != given.skip_lines)
    words.push_back(fmt::format("--skip-lines {}", fmt::join(options.skip_lines, ",")));
  if (options.nodes && !given.nodes) words.push_back(fmt::format("--nodes {}", *options.nodes));
  return fmt::format("{}", fmt::join(words, " "));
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
void compare_stated_counts(RawNetwork& raw, const Network& network, NodeId nodes_in_file,
                           std::uint64_t rows) {
  const std::uint64_t stated_nodes = raw.stated_nodes.value_or(nodes_in_file);
  if (stated_nodes != nodes_in_file && stated_nodes != network.graph.nodes) {
    std::string remark = fmt::format("the header says {} but the file has {}",
                                     count_of(stated_nodes, "node"), nodes_in_file);
    if (stated_nodes > nodes_in_file && stated_nodes <= kMaxNodes)
      remark += fmt::format(" (--nodes {} adds the rest as isolated nodes)", stated_nodes);
    raw.remarks.push_back(std::move(remark));
  }
  const std::uint64_t links = network.graph.links.size();
  const std::uint64_t stated_links = raw.stated_links.value_or(rows);
  if (stated_links != rows && stated_links != links &&
      stated_links != links + network.self_loops_dropped) {
    raw.remarks.push_back(fmt::format("the header says {} but the file has {}",
                                      count_of(stated_links, "link"), rows));
  }
}

Network finish_network(RawNetwork& raw, const std::string& name, const ReadOptions& options,
                       const Observer& observer) {
  const NodeId nodes_in_file = raw.labels.size();
  const std::uint64_t rows = raw.links.size();
  if (options.nodes) add_requested_nodes(raw, *options.nodes, name);
  throw_if_stopped(observer);
  Network network = make_simple(raw, name, options);
  throw_if_stopped(observer);
  compare_stated_counts(raw, network, nodes_in_file, rows);
  const std::string_view ignored = options.directed     ? "kept the direction"
                                   : options.min_weight ? "ignored any direction"
                                                        : "ignored any direction and weights";
  std::string line = fmt::format("read {} ({}): {}, {}; {}, merged {}, dropped {}", name,
                                 raw.format, count_of(network.graph.nodes, "node"),
                                 count_of(network.graph.links.size(), "link"), ignored,
                                 count_of(network.duplicates_merged, "duplicate"),
                                 count_of(network.self_loops_dropped, "self-loop"));
  for (const std::string& remark : raw.remarks) line += "; " + remark;
  note(observer, line);
  if (!(line = remark_on_disjoint_layers(network)).empty()) note(observer, line);
  return network;
}

std::vector<std::pair<std::string, std::string>> explain(const RawNetwork& raw,
                                                         const ReadingLog& log) {
  std::vector<std::pair<std::string, std::string>> rows{{"format", raw.format}};
  if (!raw.columns.empty()) rows.emplace_back("columns", raw.columns);
  for (const Link link : std::span(raw.links).first(std::min<std::size_t>(raw.links.size(), 5)))
    rows.emplace_back("link", raw.labels[link.u] + " -- " + raw.labels[link.v]);
  for (const auto& [kind, count, lines] : log.skipped) {
    const std::string more =
        count > lines.size() ? fmt::format(" and {} more", count - lines.size()) : "";
    rows.emplace_back("skipped", fmt::format("{}: line{} {}{}", kind, count > 1 ? "s" : "",
                                             fmt::join(lines, " "), more));
  }
  for (const std::string& reading : log.clues) rows.emplace_back("reading", reading);
  return rows;
}

RawNetwork number_integer_edges(const EdgeList& edges) {
  LinkCollector collector;
  for (const auto& [u, v] : edges.links) collector.add_link(u, v);
  return std::move(collector).finish();
}

RawNetwork number_labelled_edges(const EdgeList& edges) {
  for (std::size_t index = 0; index < edges.labels.size(); ++index) {
    if (edges.labels[index].empty() || !is_clean_text(edges.labels[index])) {
      throw UsageError(
          fmt::format("label {} is empty, is not UTF-8 or holds a control character", index));
    }
  }
  RawNetwork numbered = number_labels(edges.labels);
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

// Whether every node that starts a link is listed with nearly every node that ends one.
bool lists_all_pairs(const RawNetwork& raw) {
  std::vector<std::uint8_t> roles(raw.labels.size());
  std::vector<Link> pairs;
  for (const auto [u, v] : raw.links) {
    if (u == v) continue;
    roles[u] |= 1;
    roles[v] |= 2;
    append_checked(pairs, {std::min(u, v), std::max(u, v)});
  }
  const auto count = [&](int role) { return static_cast<double>(std::ranges::count(roles, role)); };
  const double sources = count(1) + count(3);
  const double targets = count(2) + count(3);
  const double needed = 0.95 * (sources * targets - count(3) * (count(3) + 1) / 2);
  if (std::min(sources, targets) < 3 || static_cast<double>(pairs.size()) < needed) return false;
  sort_links(pairs, raw.labels.size());
  return static_cast<double>(std::unique(pairs.begin(), pairs.end()) - pairs.begin()) >= needed;
}

// Throws `Doubt`.
Network read_once(TextInput& input, const Observer& observer, const std::string& remark = {}) {
  const ReadOptions& options = input.options();
  RawNetwork raw = input.locating_faults([&] {
    RawNetwork parsed = parse_network(input);
    merge_spellings(parsed);
    remark_on_near_twins(parsed);
    return parsed;
  });
  if (raw.labels.size() == 0 && !options.nodes)
    input.fail("the file has no nodes or links{}{}", raw.remarks.empty() ? "" : "; ",
               fmt::join(raw.remarks, "; "));
  if (raw.tie_column > 0 && !options.min_weight && lists_all_pairs(raw)) {
    const std::string column = std::to_string(raw.tie_column);
    throw Doubt(input, 1,
                fmt::format("the table lists every pair of nodes, and column {} has zeros", column),
                {{"the pairs with a tie", {.min_weight = 1, .weight_column = column}},
                 {"every pair", {.min_weight = 0, .weight_column = column}, true}});
  }
  if (!remark.empty()) raw.remarks.push_back(remark);
  for (const std::string& encoding : input.encodings()) raw.format += ", " + encoding;
  for (const std::uint64_t line : options.skip_lines) {
    if (line <= input.line()) input.log().skip("as asked", line);
  }
  auto explanation = explain(raw, input.log());
  if (!raw.columns.empty()) raw.format += ", " + raw.columns;
  Network network = finish_network(raw, input.name(), options, observer);
  for (std::string& said : raw.remarks) explanation.emplace_back("remark", std::move(said));
  network.explanation = std::move(explanation);
  return network;
}

// What the readings of a file in doubt give, each on the whole file.
struct Trials {
  const TextInput& file;
  const Observer quiet;
  std::vector<std::string> offers;
  // Of the customary reading, if it holds; else why the last one fails.
  std::optional<ReadOptions> customary;
  std::string fault;
  std::optional<Network> first;
  bool agree = true;

  // A reading may raise a doubt of its own, whose options then join it.
  void run(const ReadOptions& options, const std::string& what, bool is_customary, int depth) {
    const std::string offer =
        fmt::format("{} for {}", options_beyond(file.options(), options), what);
    std::optional<TextInput> input = file.again(options);
    if (!input) return offers.push_back(offer);
    try {
      Network network = read_once(*input, quiet);
      const auto link = std::ranges::find(network.explanation, "link",
                                          &std::pair<std::string, std::string>::first);
      offers.push_back(
          fmt::format("{}, which gives {} and {}{}", offer, count_of(network.graph.nodes, "node"),
                      count_of(network.graph.links.size(), "link"),
                      link == network.explanation.end() ? "" : ", first " + excerpt(link->second)));
      if (is_customary) customary = options;
      agree = agree && (!first || (first->graph.links == network.graph.links &&
                                   first->graph.link_layers == network.graph.link_layers &&
                                   first->labels == network.labels));
      if (!first) first = std::move(network);
    } catch (const Doubt& doubt) {
      fault = doubt.what();
      if (depth == 2) return;
      for (const Reading& next : doubt.readings)
        run(with_reading(options, next), what + " and " + next.what,
            is_customary && next.is_customary, depth + 1);
    } catch (const Interrupted&) {
      throw;
    } catch (const Error& error) {
      fault = error.what();
    }
  }
};

}  // namespace

Network read_network(const std::string& path, const ReadOptions& options,
                     const Observer& observer) {
  check_format_name(options.format);
  TextInput input(path, observer, options);
  return read_network(input, observer);
}

Network read_network(TextInput& input, const Observer& observer) {
  try {
    return read_once(input, observer);
  } catch (const Doubt& doubt) {
    Trials trials{input, {.stop = observer.stop}};
    for (const Reading& reading : doubt.readings)
      trials.run(with_reading(input.options(), reading), reading.what, reading.is_customary, 0);
    if (trials.offers.empty())
      throw Error(doubt.readings.back().is_customary ? trials.fault : doubt.what());
    auto again = trials.customary && trials.agree ? input.again(*trials.customary) : std::nullopt;
    if (again)
      return read_once(
          *again, observer,
          fmt::format("every reading of line {} that holds gives this network", doubt.line));
    throw Error(fmt::format("{}; choose a reading, such as {}", doubt.what(),
                            fmt::join(trials.offers, ", or ")));
  }
}

Network make_network(const EdgeList& edges, const ReadOptions& options, const Observer& observer) {
  RawNetwork raw =
      edges.labels.empty() ? number_integer_edges(edges) : number_labelled_edges(edges);
  raw.format = "in memory";
  return finish_network(raw, "the edge list", options, observer);
}

Network join_networks(const std::vector<std::pair<std::string, Network>>& named,
                      ReadOptions options, const Observer& observer) {
  LinkCollector collector;
  for (const auto& [name, part] : named) {
    collector.raw.next_kind().layer = collector.raw.layers.size();
    collector.raw.layers.push_back({name, collector.raw.layers.size() + 1});
    const std::size_t first = collector.raw.declared.size();
    for (NodeId node = 0; node < part.graph.nodes; ++node)
      collector.declare(collector.exact_key(part.labels[node]));
    const auto key = [&](NodeId node) {
      return LinkCollector::Key(collector.raw.declared[first + node]);
    };
    for (std::size_t index = 0; index < part.graph.links.size(); ++index) {
      const Link link = layered_link(part.graph, index).link;
      collector.add_link(key(link.u), key(link.v));
    }
  }
  RawNetwork raw = std::move(collector).finish("matched by label");
  merge_spellings(raw);
  options.layer = "all";
  options.min_weight.reset();
  Network network = finish_network(raw, count_of(named.size(), "layer"), options, observer);
  for (std::size_t layer = 0; layer < named.size(); ++layer) {
    network.layers[layer].self_loops_dropped += named[layer].second.self_loops_dropped;
    network.layers[layer].duplicates_merged += named[layer].second.duplicates_merged;
  }
  return network;
}

}  // namespace kperc
