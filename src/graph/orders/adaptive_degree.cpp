// The next node has the highest degree among those that are left.
#include "kernels/csr.hpp"
#include "src/graph/order.hpp"
#include "src/graph/score_order.hpp"
#include "src/graph/source.hpp"

namespace kperc {
namespace {

DrawRanks prepare_adaptive_degree(const Graph& graph, const Point& point, const Needs& /*needs*/) {
  const auto links = link_prefix(graph, point.links);
  return
      [rows = build_csr(graph.nodes, links), full = ScoreQueue(count_degrees(graph.nodes, links))](
          RandomSequence& random, std::span<std::uint32_t> ranks) {
        ScoreQueue queue = full;
        while (!queue.empty()) {
          const NodeId node = queue.take(random);
          if (queue.score(node) == 0) continue;
          for (const NodeId neighbour : rows.neighbours(node)) {
            if (queue.holds(neighbour)) queue.lower(neighbour);
          }
        }
        queue.write_ranks(ranks);
      };
}

}  // namespace

const NodeOrder kAdaptiveDegreeOrder{.name = "adaptive-degree",
                                     .number = 5,
                                     .scheme_purpose = Purpose{28},
                                     .prepare = prepare_adaptive_degree};

}  // namespace kperc
