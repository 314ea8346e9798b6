#include "kernels/cpu/layout.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>
#include <vector>

#include "src/base/threads.hpp"

namespace kperc::cpu {
namespace {

// Every thread reads all the links, so more than a few only compete for memory.
constexpr std::size_t kMostBuilders = 8;
constexpr std::size_t kLinksPerBuilder = std::size_t{1} << 17;

// Passes blocks of arcs, both directions of each link, to `take`. All arcs from one node go to one
// thread in the order of the links.
template <class Take>
void for_arcs_by_source(const Graph& graph, unsigned threads, const Take& take) {
  const std::size_t parts =
      std::min({std::size_t{threads}, kMostBuilders, 1 + graph.links.size() / kLinksPerBuilder});
  share_work(threads, parts, [&](std::size_t part, unsigned) {
    const auto first = static_cast<NodeId>(graph.nodes * part / parts);
    const auto count = static_cast<NodeId>(graph.nodes * (part + 1) / parts - first);
    std::array<Link, 256> arcs;
    std::size_t held = 0;
    for (const Link& link : graph.links) {
      arcs[held] = link;
      held += static_cast<std::size_t>(link.u - first < count);
      arcs[held] = {link.v, link.u};
      held += static_cast<std::size_t>(link.v - first < count);
      if (held + 2 <= arcs.size()) continue;
      take(std::span(arcs.data(), held));
      held = 0;
    }
    take(std::span(arcs.data(), held));
  });
}

std::vector<Stride> find_strides(std::span<const Link> links, std::size_t padded_nodes) {
  constexpr std::size_t kMostStrides = 12;
  std::vector<Stride> strides{{1}};
  const auto stride_of = [&](Link link) {
    return std::ranges::find(strides, std::size_t{link.v - link.u}, &Stride::length);
  };
  for (const Link& link : links) {
    if (stride_of(link) != strides.end()) continue;
    if (strides.size() == kMostStrides) return {};
    strides.push_back({link.v - link.u});
  }
  for (Stride& stride : strides) stride.linked.resize(padded_nodes / 64);
  for (const Link& link : links)
    stride_of(link)->linked[link.u / 64] |= std::uint64_t{1} << link.u % 64;
  return strides;
}

bool are_mostly_short(std::span<const Link> links, const NodeId* position, std::size_t nodes) {
  constexpr std::size_t kSample = 1000;
  std::ptrdiff_t balance = 0;
  for (std::size_t at = 0; at < links.size(); at += 1 + links.size() / kSample) {
    const auto [low, high] = std::minmax(position[links[at].u], position[links[at].v]);
    balance += high - low < nodes / 64 ? 1 : -1;
  }
  return balance > 0;
}

}  // namespace

Rows KeptRows::keep(const Layout& layout, std::uint64_t links) {
  Rows rows = layout.rows;
  if (links == layout.links.size() && rows.starts != nullptr) return rows;
  const Graph& graph = layout.graph;
  const std::size_t stride = layout.padded_nodes;
  if (graph.layers == 1) {
    // Only the ends move, from whichever side is nearer.
    std::uint32_t* const ends = cuts_.room_for(stride);
    const bool adds = 2 * links < layout.links.size();
    std::copy_n(adds ? rows.starts : rows.ends, stride, ends);
    for (const Link& link : adds ? layout.links.first(links) : layout.links.subspan(links)) {
      ends[layout.position[link.u]] += adds ? 1 : -1;
      ends[layout.position[link.v]] += adds ? 1 : -1;
    }
    rows.ends = ends;
    return rows;
  }
  std::uint32_t* const cuts = cuts_.room_for((graph.layers + 1) * stride);
  std::fill_n(cuts, (graph.layers + 1) * stride, 0);
  for (std::size_t link = 0; link < links; ++link) {
    ++cuts[graph.link_layers[link].of_u * stride + layout.position[graph.links[link].u]];
    ++cuts[graph.link_layers[link].of_v * stride + layout.position[graph.links[link].v]];
  }
  std::uint32_t arcs = 0;
  for (std::size_t node = 0; node < stride; ++node) {
    for (std::size_t layer = 0; layer <= graph.layers; ++layer)
      arcs += std::exchange(cuts[layer * stride + node], arcs);
  }
  NodeId* const targets = targets_.room_for(arcs + kRowOverread);
  std::fill_n(targets + arcs, kRowOverread, 0);
  rows = {cuts, cuts + graph.layers * stride, targets, graph.layers,
          static_cast<std::uint32_t>(stride)};
  layout.for_arcs(rows, links, [=](std::uint32_t place, std::size_t, NodeId target) {
    targets[place] = target;
  });
  return rows;
}

// Equal degrees keep their order, and with it whatever locality the graph came with. With layers
// they go by the first layer's degree, which makes the rows of two layers predictable too.
void Layout::number_nodes(const std::uint32_t* degrees) {
  const auto sort_by = [&](const std::uint32_t* keys) {
    std::vector<NodeId> next(std::size_t{max_degree} + 2);
    for (std::size_t node = 0; node < nodes; ++node) ++next[max_degree - keys[node] + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const NodeId node : std::span(original.data(), nodes))
      position[node] = next[max_degree - keys[node]]++;
    for (NodeId node = 0; node < nodes; ++node) original[position[node]] = node;
  };
  std::iota(position.data(), position.data() + nodes, 0);
  std::iota(original.data(), original.data() + nodes, 0);
  std::fill(&original[nodes], original.data() + padded_nodes + kNodePadding, 0);
  if (graph.layers > 1) {
    std::vector<std::uint32_t> in_first(nodes);
    for (std::size_t link = 0; link < links.size(); ++link) {
      in_first[links[link].u] += graph.link_layers[link].of_u == 0 ? 1 : 0;
      in_first[links[link].v] += graph.link_layers[link].of_v == 0 ? 1 : 0;
    }
    sort_by(in_first.data());
  }
  if (strides.empty()) sort_by(degrees);
}

Layout::Layout(const Graph& whole, unsigned threads)
    : graph(whole),
      links(graph.links),
      nodes(graph.nodes),
      padded_nodes(Extent{nodes}.padded_nodes()),
      strides(graph.layers == 1 ? find_strides(links, padded_nodes) : std::vector<Stride>()),
      original(padded_nodes + kNodePadding),
      position(nodes) {
  const Buffer<std::uint32_t> degrees(nodes);
  std::fill_n(degrees.data(), nodes, 0);
  for_arcs_by_source(graph, threads, [&](std::span<Link> arcs) {
    for (const Link& arc : arcs) ++degrees[arc.u];
  });
  for (std::size_t node = 0; node < nodes; ++node) max_degree = std::max(max_degree, degrees[node]);
  number_nodes(degrees.data());
  has_locality = are_mostly_short(links, position.data(), nodes);
  if (graph.layers > 1) {
    rows = layered_.keep(*this, links.size());
    return;
  }

  starts_ = Buffer<std::uint32_t>(padded_nodes + 1);
  targets_ = Buffer<NodeId>(2 * links.size() + kRowOverread);
  rows = {starts_.data(), starts_.data() + 1, targets_.data()};
  const Buffer<std::uint32_t>& cursors = degrees;
  starts_[0] = 0;
  for (std::size_t node = 0; node < nodes; ++node) {
    starts_[node + 1] = starts_[node] + std::exchange(cursors[original[node]], starts_[node]);
  }
  std::fill(&starts_[nodes], starts_.data() + padded_nodes + 1, 2 * links.size());
  for_arcs_by_source(graph, threads, [&](std::span<Link> arcs) {
    // Two passes, so that the cache misses of each overlap.
    for (Link& arc : arcs) {
      arc = {cursors[arc.u]++, position[arc.v]};
      __builtin_prefetch(&targets_[arc.u], 1);
    }
    for (const Link& arc : arcs) targets_[arc.u] = arc.v;
  });
  std::fill_n(&targets_[2 * links.size()], kRowOverread, 0);
}

std::uint64_t Layout::bytes_for(NodeId nodes, std::uint64_t links, std::uint32_t layers) {
  return sizeof(NodeId) * (2 * links + (1 + 2 * layers) * (nodes + 2 * kNodePadding));
}

}  // namespace kperc::cpu
