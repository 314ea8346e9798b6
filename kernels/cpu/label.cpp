// Floods all lanes at once from a pivot each. A flood that ends with half the core has found the
// largest component; in every other lane the rest is labelled exactly, one realization at a time.
#include "kernels/cpu/label.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/cpu/components.hpp"
#include "kernels/cpu/costs.hpp"
#include "kernels/cpu/frontier.hpp"
#include "kernels/cpu/node_counts.hpp"
#include "kernels/cpu/runs.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "kernels/cpu/single_lanes.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc::cpu {
namespace {

constexpr std::size_t kPivotCandidates = 512;

enum class Flood { kEnded, kUnfinished, kStalled };

void clear_plane(const Batch& batch, Word* plane) {
  batch.for_ranges([&](NodeRange range, unsigned) {
    std::fill(plane + range.begin * batch.words, plane + range.end * batch.words, 0);
  });
}

// The more live neighbours a node has, the likelier it is in the giant.
void start_flood(const Batch& batch, Word* reached, Frontier& frontier) {
  clear_plane(batch, reached);
  const NodeRange hubs{0, std::min(kPivotCandidates, batch.layout.padded_nodes)};
  LaneSet waiting = batch.lanes;
  for (const std::uint32_t neighbours : {8, 5, 3, 1}) {
    place_pivots(batch.graph, neighbours, batch.alive, hubs, waiting, reached);
  }
  for (NodeId node = 0; node < hubs.end; ++node) {
    const std::span lanes(reached + std::size_t{node} * batch.words, batch.words);
    if (std::ranges::any_of(lanes, std::identity())) frontier.wake_neighbours(node);
  }
  if (batch.layout.has_locality) frontier.wake_all();
}

// Gives up when single realizations would do the rest for less.
Flood flood_from_pivots(Batch& batch, double core_bits, Word* reached) {
  Frontier frontier(batch, Order::kHubsFirst, [&](Visits& visits) {
    visit_to_flood(batch.graph, batch.alive, reached, visits);
  });
  start_flood(batch, reached, frontier);
  const double changing = cost::of_full_round(batch) + cost::of_lane_pass(batch);
  const double joining = cost::of_joining(batch) * cost::of_idle_threads(batch);
  double wasted = 0;
  double flooded_bits = 0;
  for (Round before;;) {
    const Round round = frontier.run_round();
    if (round.changed_bits == 0) return Flood::kEnded;
    const auto bits = static_cast<double>(round.changed_bits);
    flooded_bits += bits;
    // A flood that still grows will soon pay for itself.
    if (2 * round.changed_bits < 3 * std::exchange(before, round).changed_bits) {
      if (flooded_bits < core_bits / 32 && round.cost > joining * bits) return Flood::kStalled;
      wasted = std::max(0.0, wasted + round.cost - joining * bits);
    }
    if (wasted > 2 * changing) return Flood::kUnfinished;
  }
}

void include_components(Sizes& sizes, std::uint32_t size, std::size_t count) {
  for (count = std::min<std::size_t>(count, 2); count > 0; --count) {
    sizes.second = std::max(sizes.second, std::min(sizes.giant, size));
    sizes.giant = std::max(sizes.giant, size);
  }
}

// `sizes` comes with the core and the flooded part of each of `lanes`.
void label_rest(Batch& batch, Word* reached, bool flood_ended, const LaneSet& lanes,
                LaneSizes& sizes) {
  // The rest cannot touch a flood that has ended. Its leaves then take the flood's plane, and are
  // counted by their one neighbour without reading their own rows.
  Word* const inner = batch.scratch[1];
  batch.for_ranges([&](NodeRange range, unsigned) {
    split_rest(batch.graph, batch.alive, reached, lanes, range, inner,
               flood_ended ? reached : nullptr);
  });
  batch.cost += cost::of_full_round(batch);
  const LaneCounts leaves = flood_ended ? batch.count(reached) : LaneCounts{};
  const std::size_t padded_nodes = batch.layout.padded_nodes;
  const std::array planes{inner, reached};
  for_single_lanes(batch, planes, lanes, false, [&](const SingleLane& single) {
    Sizes& found = sizes[single.lane];
    const auto nodes = list_nodes(single.bitmaps[0], padded_nodes, single.space.queue.data());
    const std::size_t isolated = found.core - found.giant - nodes.size() - leaves[single.lane];
    spread_to_bytes(single.bitmaps.subspan(1), Components::kAbsent,
                    flood_ended ? Components::kLeaf : Components::kGiant, padded_nodes,
                    single.space.states.data());
    Components components(single.space, found.giant, batch.job.second);
    const std::uint64_t links = components.add_with_leaves(batch.graph.rows, nodes);
    found = components.sizes(found.core);
    include_components(found, 2, (leaves[single.lane] - components.leaves()) / 2);
    include_components(found, 1, isolated);
    if (!batch.job.second) found.second = 0;
    return links;
  });
}

}  // namespace

LaneSizes label_components(Batch& batch) {
  Stopwatch stopwatch;
  Word* const reached = batch.scratch[0];
  const LaneCounts core = batch.count(batch.alive);
  batch.profile.count_seconds += stopwatch.lap();

  const bool counts = !batch.job.counts.empty();
  if (!counts && has_runs(batch)) {
    const LaneSizes sizes = label_runs(batch, core);
    batch.profile.label_seconds += stopwatch.lap();
    return sizes;
  }
  const Flood flood = flood_from_pivots(batch, std::reduce(core.begin(), core.end(), 0.0), reached);
  // A flood of nothing has ended, which is worth more than a small one.
  if (flood == Flood::kStalled || (counts && flood == Flood::kUnfinished))
    clear_plane(batch, reached);
  const bool flood_ended = flood != Flood::kUnfinished;
  batch.profile.label_seconds += stopwatch.lap();

  const LaneCounts flooded = batch.count(reached);
  LaneSizes sizes;
  LaneSet undecided;
  for (unsigned lane = 0; lane < kMaxLanes; ++lane) {
    sizes[lane] = {core[lane], flooded[lane]};
    const std::uint32_t rest = core[lane] - flooded[lane];
    if (rest > (flood_ended && !batch.job.second ? flooded[lane] : 0)) undecided.add(lane);
  }
  batch.profile.count_seconds += stopwatch.lap();

  if (counts) {
    count_nodes(batch, reached, sizes);
  } else if (undecided.size() != 0) {
    label_rest(batch, reached, flood_ended, undecided, sizes);
  }
  batch.profile.label_seconds += stopwatch.lap();
  return sizes;
}

}  // namespace kperc::cpu
