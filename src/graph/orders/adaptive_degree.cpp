// The next node has the highest degree among those that are left.
#include "kernels/csr.hpp"
#include "src/graph/order.hpp"
#include "src/graph/score_order.hpp"
#include "src/graph/source.hpp"

namespace kperc {
namespace {

// Each choice waits for the last, and then for three cache misses in a row. So the rows of the
// likely next choices are fetched ahead.
[[gnu::always_inline]] inline void prefetch_choices(const Csr& rows, const ScoreQueue& queue,
                                                    const RandomSequence& random) {
  __builtin_prefetch(queue.forecast(random.peek(5), 5, 1).data());
  for (const NodeId node : queue.forecast(random.peek(1), 1, 3))
    __builtin_prefetch(&rows.offsets[node]);
  for (const NodeId node : queue.forecast(random.peek(0), 0, 2)) {
    __builtin_prefetch(rows.targets.data() + rows.offsets[node]);
    __builtin_prefetch(rows.targets.data() + rows.offsets[node + 1]);
  }
}

void draw_adaptive_degree(const Csr& rows, ScoreQueue queue, RandomSequence& random,
                          std::span<std::uint32_t> ranks) {
  constexpr NodeId kMostInCache = 20'000;
  // A bit for each node, which stays in the cache where the queue does not.
  std::vector<std::uint64_t> taken(rows.nodes() / 64 + 1);
  std::vector<NodeId> left(queue.top() + 1);
  while (!queue.empty()) {
    const NodeId node = queue.take(random);
    if (queue.top() == 0) continue;
    taken[node / 64] |= std::uint64_t{1} << (node % 64);
    if (rows.nodes() > kMostInCache) prefetch_choices(rows, queue, random);
    std::size_t count = 0;
    for (const NodeId neighbour : rows.neighbours(node)) {
      left[count] = neighbour;
      count += ~taken[neighbour / 64] >> (neighbour % 64) & 1U;
    }
    for (const NodeId neighbour : std::span(left).first(count)) queue.prefetch_place(neighbour);
    for (const NodeId neighbour : std::span(left).first(count)) queue.lower(neighbour);
  }
  queue.write_ranks(ranks);
}

DrawRanks prepare_adaptive_degree(const Graph& graph, const Point& point, const Needs& /*needs*/) {
  const auto links = link_prefix(graph, point.links);
  return std::bind_front(draw_adaptive_degree, build_csr(graph.nodes, links),
                         ScoreQueue(count_degrees(graph.nodes, links)));
}

}  // namespace

const NodeOrder kAdaptiveDegreeOrder{.name = "adaptive-degree",
                                     .number = 5,
                                     .scheme_purpose = Purpose{28},
                                     .prepare = prepare_adaptive_degree};

}  // namespace kperc
