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

Layout::Layout(const Graph& graph, unsigned threads)
    : links(graph.links),
      nodes(graph.nodes),
      padded_nodes(Extent{nodes}.padded_nodes()),
      strides(find_strides(links, padded_nodes)),
      original(padded_nodes + kNodePadding),
      position(nodes),
      starts(padded_nodes + 1),
      targets(2 * links.size() + kRowOverread) {
  const Buffer<std::uint32_t> degrees(nodes);
  std::fill_n(degrees.data(), nodes, 0);
  for_arcs_by_source(graph, threads, [&](std::span<Link> arcs) {
    for (const Link& arc : arcs) ++degrees[arc.u];
  });
  for (std::size_t node = 0; node < nodes; ++node) max_degree = std::max(max_degree, degrees[node]);

  // Equal degrees keep their order, and with it whatever locality the graph came with.
  std::vector<NodeId> next_place(std::size_t{max_degree} + 2);
  for (std::size_t node = 0; node < nodes; ++node) ++next_place[max_degree - degrees[node] + 1];
  std::partial_sum(next_place.begin(), next_place.end(), next_place.begin());
  for (NodeId node = 0; node < nodes; ++node) {
    position[node] = strides.empty() ? next_place[max_degree - degrees[node]]++ : node;
    original[position[node]] = node;
  }
  std::fill(&original[nodes], original.data() + padded_nodes + kNodePadding, 0);
  has_locality = are_mostly_short(links, position.data(), nodes);

  const Buffer<std::uint32_t>& cursors = degrees;
  starts[0] = 0;
  for (std::size_t node = 0; node < nodes; ++node) {
    starts[node + 1] = starts[node] + std::exchange(cursors[original[node]], starts[node]);
  }
  std::fill(&starts[nodes], starts.data() + padded_nodes + 1, 2 * links.size());
  for_arcs_by_source(graph, threads, [&](std::span<Link> arcs) {
    // Two passes, so that the cache misses of each overlap.
    for (Link& arc : arcs) {
      arc = {cursors[arc.u]++, position[arc.v]};
      __builtin_prefetch(&targets[arc.u], 1);
    }
    for (const Link& arc : arcs) targets[arc.u] = arc.v;
  });
  std::fill_n(&targets[2 * links.size()], kRowOverread, 0);
}

std::uint64_t Layout::bytes_for(const Graph& graph) {
  return sizeof(NodeId) * (2 * graph.links.size() + 3 * (graph.nodes + 2 * kNodePadding));
}

}  // namespace kperc::cpu
