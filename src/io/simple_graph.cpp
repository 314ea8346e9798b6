#include "src/io/simple_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "src/io/layered_link.hpp"
#include "src/io/limits.hpp"
#include "src/io/numbers.hpp"
#include "src/io/table/records.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

template <typename Describe>
std::string list_layers(std::size_t count, Describe describe) {
  constexpr std::size_t kListed = 40;
  std::string list;
  for (std::size_t layer = 0; layer < std::min(count, kListed); ++layer)
    list += (layer == 0 ? "" : ", ") + describe(layer);
  return count > kListed ? fmt::format("{} and {} more", list, count - kListed) : list;
}

// As they were asked for; all of them come by their numbers, or else by their names.
std::vector<std::uint32_t> chosen_layers(const RawNetwork& raw, const std::string& name,
                                         const std::string& asked) {
  if (raw.layers.empty())
    throw UsageError(fmt::format(
        "--layer: {} has no layers; in a table, --columns A,B,C names their column C", name));
  std::vector<std::uint32_t> all(raw.layers.size());
  std::iota(all.begin(), all.end(), 0);
  std::ranges::sort(all, {}, [&](std::uint32_t layer) {
    return std::pair(raw.layers[layer].number.value_or(UINT64_MAX),
                     std::string_view(raw.layers[layer].name));
  });
  if (asked == "all") return all;
  RecordSplitter words({','});
  if (!words.split(asked) || words.fields().empty())
    throw UsageError("--layer takes all, or layers with commas between them");
  std::vector<std::uint32_t> chosen;
  for (const std::string_view word : words.fields()) {
    auto found = std::ranges::find(raw.layers, word, &FileLayer::name);
    if (found == raw.layers.end() && parse_count(word))
      found = std::ranges::find(raw.layers, parse_count(word), &FileLayer::number);
    if (found == raw.layers.end()) {
      throw UsageError(fmt::format(
          "--layer: {} has no layer {}; it has {}", name, excerpt(word),
          list_layers(all.size(), [&](std::size_t place) { return raw.layers[all[place]].name; })));
    }
    const auto layer = static_cast<std::uint32_t>(found - raw.layers.begin());
    if (std::ranges::count(chosen, layer) > 0)
      throw UsageError(fmt::format("--layer names {} twice", excerpt(found->name)));
    chosen.push_back(layer);
  }
  return chosen;
}

// The links of each chosen layer that are strong enough; of the one graph, if none is chosen.
std::vector<std::vector<Link>> kept_links(RawNetwork& raw, const std::string& name,
                                          const ReadOptions& options,
                                          const std::vector<std::uint32_t>& chosen) {
  std::vector<std::vector<Link>> kept(std::max<std::size_t>(chosen.size(), 1));
  if (raw.layers.empty() && !options.directed && !options.min_weight) {
    kept[0] = std::move(raw.links);
    return kept;
  }
  std::vector<std::uint32_t> place_of(raw.layers.size(), kNoLayer);
  for (std::uint32_t place = 0; place < chosen.size(); ++place) place_of[chosen[place]] = place;
  std::uint64_t between = 0;
  std::uint64_t weak = 0;
  std::uint64_t one_way = 0;
  std::uint64_t both_ways = 0;
  raw.next_kind();
  for (std::size_t index = 0; index < raw.links.size(); ++index) {
    const auto [u, v] = raw.links[index];
    const LinkKind kind = raw.kinds[index];
    between += kind.layer == kNoLayer && !raw.layers.empty() ? 1 : 0;
    const std::uint32_t place = chosen.empty()           ? 0
                                : kind.layer == kNoLayer ? kNoLayer
                                                         : place_of[kind.layer];
    if (place == kNoLayer) continue;
    if (kind.weighed ? kind.weak : options.min_weight > 1) {
      ++weak;
      continue;
    }
    append_checked(kept[place], Link{u, v});
    const bool mutual = options.directed && (kind.both_ways || (raw.undirected && !kind.one_way));
    ++(mutual ? both_ways : one_way);
    if (mutual && u != v) append_checked(kept[place], Link{v, u});
  }
  if (both_ways > 0 && one_way == 0)
    throw UsageError(fmt::format("--directed: {} declares its links undirected", name));
  const auto remark = [&](std::uint64_t links, std::string_view did, std::string_view how) {
    if (links > 0)
      raw.remarks.push_back(fmt::format("{} {} {}", did, count_of(links, "link"), how));
  };
  remark(both_ways, "took", "without a direction for one each way");
  remark(weak, "left out", "below --min-weight");
  remark(between, chosen.empty() ? "kept" : "left out", "between layers or in none");
  raw.links = {};
  return kept;
}

void simplify(std::vector<Link>& links, NodeId nodes, const ReadOptions& options,
              NetworkLayer& changes) {
  changes.self_loops_dropped = std::erase_if(links, [](Link link) { return link.u == link.v; });
  if (!options.directed) {
    for (Link& link : links) link = {std::min(link.u, link.v), std::max(link.u, link.v)};
  }
  sort_links(links, nodes, options.threads);
  const auto repeats = std::unique(links.begin(), links.end());
  changes.duplicates_merged = links.end() - repeats;
  links.erase(repeats, links.end());
  if (changes.duplicates_merged > links.size() / 4) links.shrink_to_fit();
}

}  // namespace

Network make_simple(RawNetwork& raw, const std::string& name, const ReadOptions& options) {
  if (options.min_weight && raw.weight_name.empty() && !raw.links.empty()) {
    throw UsageError(
        options.weight_column.empty()
            ? fmt::format("--min-weight: {} has no weights, unless --weight-column names them",
                          name)
            : fmt::format("--weight-column: the links of {} have no {}", name,
                          excerpt(options.weight_column)));
  }
  std::vector<std::uint32_t> chosen;
  if (!options.layer.empty()) chosen = chosen_layers(raw, name, options.layer);
  if (chosen.size() > kMaxNamedLayers) {
    throw Error(fmt::format("{} has {} layers, and the limit is {}; choose some with --layer", name,
                            chosen.size(), kMaxNamedLayers));
  }
  if (chosen.empty() && raw.layers.size() > 1)
    raw.remarks.push_back(
        fmt::format("joined {} layers, which --layer keeps apart", raw.layers.size()));
  Network network{.labels = raw.labels, .attribute_types = std::move(raw.attribute_types)};
  for (auto& [of_link, index, key, value] : raw.attributes)
    network.attributes.push_back({of_link ? raw.links[index] : Link{raw.declared[index], kNoNode},
                                  std::move(key), std::move(value)});
  std::vector<std::vector<Link>> kept = kept_links(raw, name, options, chosen);
  Graph& graph = network.graph;
  graph = {.nodes = raw.labels.size(),
           .layers = static_cast<std::uint32_t>(kept.size()) * (options.directed ? 2 : 1),
           .directed = options.directed};
  for (std::uint32_t layer = 0; layer < kept.size(); ++layer) {
    NetworkLayer changes{chosen.empty() ? "" : raw.layers[chosen[layer]].name};
    simplify(kept[layer], graph.nodes, options, changes);
    network.self_loops_dropped += changes.self_loops_dropped;
    network.duplicates_merged += changes.duplicates_merged;
    if (!chosen.empty()) network.layers.push_back(changes);
    if (graph.layers == 1) graph.links.swap(kept[0]);
    for (const Link link : kept[layer]) append_link(graph, {link, layer});
  }
  if (graph.links.size() > kMaxLinks) require_network_fits(0, graph.links.size());
  if (!chosen.empty()) {
    raw.remarks.push_back("the layers are " + list_layers(chosen.size(), [&](std::size_t layer) {
                            return network.layers[layer].name;
                          }));
  }
  return network;
}

std::string remark_on_disjoint_layers(const Network& network) {
  if (network.layers.size() < 2) return {};
  const Graph& graph = network.graph;
  std::vector<std::uint32_t> last_layer(graph.nodes, kNoLayer);
  std::vector<std::uint32_t> layers_of_node(graph.nodes);
  std::vector<std::pair<std::uint64_t, std::uint64_t>> sizes(network.layers.size());
  // The links come layer by layer.
  for (std::size_t index = 0; index < graph.links.size(); ++index) {
    const auto [link, layer] = layered_link(graph, index);
    ++sizes[layer].second;
    for (const NodeId node : {link.u, link.v}) {
      if (std::exchange(last_layer[node], layer) == layer) continue;
      ++sizes[layer].first;
      if (++layers_of_node[node] == sizes.size()) return {};
    }
  }
  return "no node has links in every layer, so the core holds only reinforced nodes unless some "
         "layer's K is 0; the layers are " +
         list_layers(sizes.size(), [&](std::size_t layer) {
           return fmt::format("{} ({}, {})", network.layers[layer].name,
                              count_of(sizes[layer].first, "node"),
                              count_of(sizes[layer].second, "link"));
         });
}

}  // namespace kperc
