// The next node has the highest degree within what is left of the core (Zdeborová, Zhang and Zhou,
// 2016).
#include "src/graph/live_core.hpp"
#include "src/graph/order.hpp"
#include "src/graph/score_order.hpp"

namespace kperc {
namespace {

// A node of the core scores one more than its degree. The others tie at zero, and so come last and
// at random.
DrawRanks prepare_corehd(const Graph& graph, const Point& point, const Needs& needs) {
  const LiveCore whole(graph, point, needs);
  std::vector<std::uint32_t> scores = whole.degrees();
  for (NodeId node = 0; node < graph.nodes; ++node) scores[node] += whole.holds(node) ? 1 : 0;
  return
      [whole, full = ScoreQueue(scores)](RandomSequence& random, std::span<std::uint32_t> ranks) {
        LiveCore core = whole;
        ScoreQueue queue = full;
        while (!queue.empty()) {
          for (const NodeId lost : core.remove(queue.take(random))) {
            while (queue.holds(lost) && queue.score(lost) > 0) queue.lower(lost);
            for (const NodeId neighbour : core.neighbours(lost)) {
              if (core.holds(neighbour)) queue.lower(neighbour);
            }
          }
        }
        queue.write_ranks(ranks);
      };
}

}  // namespace

const NodeOrder kCoreHdOrder{.name = "corehd",
                             .number = 6,
                             .attack_purpose = Purpose{20},
                             .scheme_purpose = Purpose{21},
                             .follows_core = true,
                             .prepare = prepare_corehd};

}  // namespace kperc
