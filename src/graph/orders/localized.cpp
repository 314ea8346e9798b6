// A breadth-first search from a random node, with each node's neighbours in random order, and a new
// root whenever a component is used up.
#include <algorithm>
#include <numeric>

#include "kernels/csr.hpp"
#include "src/graph/order.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/graph/source.hpp"

namespace kperc {
namespace {

void draw_localized(const Csr& rows, RandomSequence& random, std::span<std::uint32_t> ranks) {
  const NodeId nodes = rows.nodes();
  std::vector<NodeId> roots(nodes);
  std::iota(roots.begin(), roots.end(), 0);
  std::vector<bool> seen(nodes);
  std::vector<NodeId> found;
  found.reserve(nodes);
  const auto reach = [&](NodeId node) {
    if (!seen[node]) found.push_back(node);
    seen[node] = true;
  };
  std::span untried(roots);
  for (NodeId next = 0; next < nodes; ++next) {
    for (; found.size() == next; untried = untried.subspan(1)) {
      random.shuffle(untried, 1);
      reach(untried.front());
    }
    ranks[found[next]] = nodes - 1 - next;
    const std::size_t known = found.size();
    if (known == nodes) continue;
    for (const NodeId neighbour : rows.neighbours(found[next])) reach(neighbour);
    const std::span fresh = std::span(found).subspan(known);
    if (fresh.size() > 1) random.shuffle(fresh, fresh.size() - 1);
  }
}

DrawRanks prepare_localized(const Graph& graph, const Point& point, const Needs& /*needs*/) {
  return std::bind_front(draw_localized, build_csr(graph.nodes, link_prefix(graph, point.links)));
}

}  // namespace

const NodeOrder kLocalizedOrder{.name = "localized",
                                .number = 8,
                                .attack_purpose = Purpose{24},
                                .scheme_purpose = Purpose{25},
                                .prepare = prepare_localized};

}  // namespace kperc
