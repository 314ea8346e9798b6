#include "src/theory/short_cycles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/csr.hpp"
#include "src/base/observer.hpp"

namespace kperc {
namespace {

constexpr std::size_t kSampledLinks = 1000;
constexpr double kWorryingExcess = 0.1;

// `marks` is all false, and is left so.
bool is_on_short_cycle(const Csr& graph, Link link, std::vector<bool>& marks) {
  if (graph.degree(link.u) > graph.degree(link.v)) std::swap(link.u, link.v);
  for (const NodeId node : graph.neighbours(link.v)) marks[node] = node != link.u;
  const auto is_marked = [&](NodeId node) { return marks[node]; };
  const bool found = std::ranges::any_of(graph.neighbours(link.u), [&](NodeId node) {
    return node != link.v &&
           (marks[node] || std::ranges::any_of(graph.neighbours(node), is_marked));
  });
  for (const NodeId node : graph.neighbours(link.v)) marks[node] = false;
  return found;
}

}  // namespace

void note_short_cycles(const Graph& graph, const Observer& observer) {
  if (!observer.note || graph.links.empty()) return;
  const Csr csr = build_csr(graph.nodes, graph.links);
  const auto ends = static_cast<double>(csr.targets.size());
  double branching = 0;
  for (NodeId node = 0; node < graph.nodes; ++node)
    branching += csr.degree(node) * (csr.degree(node) - 1.0) / ends;
  const std::size_t count = std::min(kSampledLinks, graph.links.size());
  std::vector<bool> marks(graph.nodes);
  double found = 0;
  double expected = 0;
  for (std::size_t index = 0; index < count; ++index) {
    const Link link = graph.links[index * graph.links.size() / count];
    found += is_on_short_cycle(csr, link, marks) ? 1 : 0;
    expected -= std::expm1(-(csr.degree(link.u) - 1.0) * (csr.degree(link.v) - 1.0) / ends *
                           branching * (1 + branching));
  }
  const auto links = static_cast<double>(count);
  if (found - expected < kWorryingExcess * links) return;
  note(observer,
       fmt::format(
           "warning: this network is far from tree-like: {:.0f}% of its links lie on a triangle or "
           "a square, against {:.0f}% in a "
           "random graph with its degrees. It may lack these transitions; check with 'compare'",
           100 * found / links, 100 * expected / links));
}

void note_overlap(const Graph& graph, const Observer& observer) {
  if (!observer.note || graph.layers == 1) return;
  std::vector<std::uint64_t> pairs;
  pairs.reserve(graph.links.size());
  for (const Link link : graph.links) pairs.push_back(std::uint64_t{link.u} << 32 | link.v);
  std::ranges::sort(pairs);
  const auto repeats = static_cast<double>(pairs.end() - std::unique(pairs.begin(), pairs.end()));
  const auto links = static_cast<double>(pairs.size());
  if (repeats <= kWorryingExcess * links) return;
  note(observer, fmt::format("warning: {:.0f}% of this network's links repeat a pair of nodes in "
                             "another layer or direction. Mean field takes their ends to be "
                             "independent, so it may be far off",
                             100 * repeats / links));
}

}  // namespace kperc
