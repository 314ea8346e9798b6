// Floods all lanes at once from a pivot each. A flood that ends with half the core has found the
// largest component; in every other lane the rest is labelled exactly, one realization at a time.
#include "kernels/cpu/label/label.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/cpu/label/components.hpp"
#include "kernels/cpu/simd/planes.hpp"

namespace kperc::cpu {
namespace {

constexpr std::size_t kPivotCandidates = 512;

// The more live neighbours a node has, the likelier it is in the giant.
void start_flood(const Batch& batch, const Neighbourhood& graph, const Word* alive, Word* reached,
                 Frontier& frontier) {
  const NodeRange hubs{0, std::min(kPivotCandidates, batch.layout.padded_nodes)};
  LaneSet waiting = batch.lanes;
  for (const std::uint32_t neighbours : {8, 5, 3, 1}) {
    place_pivots(graph, neighbours, alive, hubs, waiting, reached);
  }
  for (NodeId node = 0; node < hubs.end; ++node) {
    const std::span lanes(reached + std::size_t{node} * batch.words, batch.words);
    if (std::ranges::any_of(lanes, std::identity())) frontier.wake_neighbours(node);
  }
  if (batch.layout.has_locality) frontier.wake_all();
}

// `parts` comes with the flooded part of each of `lanes`.
void label_rest(Batch& batch, const LaneCounts& core, Word* reached, bool flood_ended,
                const LaneSet& lanes, LaneParts& parts) {
  // The rest cannot touch a flood that has ended. Its leaves then take the flood's plane, and are
  // counted by their one neighbour without reading their own rows.
  Word* const inner = batch.scratch[1];
  batch.for_ranges([&](NodeRange range, unsigned) {
    split_rest(batch.graph, batch.alive, reached, lanes, range, inner,
               flood_ended ? reached : nullptr);
  });
  const LaneCounts leaves = flood_ended ? batch.count(reached) : LaneCounts{};
  const std::size_t padded_nodes = batch.layout.padded_nodes;
  batch.for_single_lanes({{inner}, {reached}}, lanes, [&](const SingleLane& single) {
    Parts& found = parts[single.lane];
    const auto nodes = list_nodes(single.bitmaps[0], padded_nodes, single.space.queue.data());
    const std::size_t isolated =
        core[single.lane] - found.giant - nodes.size() - leaves[single.lane];
    spread_to_bytes(single.bitmaps.subspan(1), Components::kAbsent,
                    flood_ended ? Components::kLeaf : Components::kGiant, padded_nodes,
                    single.space.states.data());
    Components components(single.space, found.giant, wants_all_parts(batch.job));
    const std::uint64_t links = components.add_with_leaves(batch.graph.rows, nodes);
    found = components.parts();
    found.add(2, (leaves[single.lane] - components.leaves()) / 2);
    found.add(1, isolated);
    return links;
  });
}

// Gives up when single lanes would do the rest for less. Returns whether what it leaves has ended.
bool flood_cores(Batch& batch, const LaneCounts& core, bool must_end, Word* reached) {
  const double bits = std::reduce(core.begin(), core.end(), 0.0);
  const double joining = cost::of_joining(batch);
  const double changing = cost::of_full_round(batch) + cost::of_lane_pass(batch);
  double wasted = 0;
  double flooded = 0;
  bool has_stalled = false;
  Round before;
  const auto goes_on = [&](const Round& round) {
    const auto changed = static_cast<double>(round.changed_bits);
    flooded += changed;
    // A flood that still grows will soon pay for itself.
    if (2 * round.changed_bits < 3 * std::exchange(before, round).changed_bits) {
      has_stalled = flooded < bits / 32 && round.cost > joining * changed;
      wasted = std::max(0.0, wasted + round.cost - joining * changed);
    }
    return !has_stalled && wasted <= 2 * changing;
  };
  if (flood(batch, batch.graph.rows, batch.alive, 0, reached, goes_on)) return true;
  // A flood of nothing has ended, which is worth more than a small one.
  if (has_stalled || must_end) batch.clear(reached);
  return has_stalled || must_end;
}

}  // namespace

bool flood(Batch& batch, const Rows& rows, const Word* alive, std::size_t spacing, Word* reached,
           const std::function<bool(const Round&)>& goes_on) {
  const Neighbourhood graph{rows, batch.words, batch.graph.prefetch};
  Frontier frontier(batch, rows, Order::kHubsFirst,
                    [&](Visits& visits) { visit_to_flood(graph, alive, reached, visits); });
  batch.clear(reached);
  if (spacing == 0) {
    start_flood(batch, graph, alive, reached, frontier);
  } else {
    for (std::size_t node = 0; node < batch.layout.nodes; node += spacing)
      std::copy_n(alive + node * batch.words, batch.words, reached + node * batch.words);
    frontier.wake_all();
  }
  for (;;) {
    const Round round = frontier.run_round();
    if (round.changed_bits == 0) return true;
    if (!goes_on(round)) return false;
  }
}

LaneParts label_components(Batch& batch, const LaneCounts& core, NodeCounts* counts) {
  if (counts == nullptr && !batch.layout.strides.empty() &&
      batch.kept_links == batch.layout.links.size())
    return label_runs(batch);
  Word* const reached = batch.scratch[0];
  const bool flood_ended = flood_cores(batch, core, counts != nullptr, reached);

  const LaneCounts flooded = batch.count(reached);
  LaneParts parts;
  LaneSet undecided;
  for (unsigned lane = 0; lane < kMaxLanes; ++lane) {
    parts[lane].add(flooded[lane]);
    const std::uint32_t rest = core[lane] - flooded[lane];
    if (rest > (flood_ended && !wants_all_parts(batch.job) ? flooded[lane] : 0))
      undecided.add(lane);
  }
  if (counts != nullptr) {
    count_giants(batch, core, reached, parts, counts);
  } else if (undecided.size() != 0) {
    label_rest(batch, core, reached, flood_ended, undecided, parts);
  }
  return parts;
}

}  // namespace kperc::cpu
