// `frontier`: bit-sliced throughout. While most words are changing, the frontier is the whole graph
// and a round is a sweep. Once few are, it counts each node's slack and follows the removals,
// until they end or swell into an avalanche.
#include "kernels/cuda/planes/prune_kernels.hpp"
#include "kernels/cuda/planes/pruning.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// Slack as bit planes, so that one atomic serves every lane of a word. Hubs need more bits, and
// have integers.
struct SlicedSlack {
  Words planes;
  std::uint32_t words;
  std::uint32_t plane_count;
  LaneSlack hubs;

  KPERC_DEVICE void keep(Place place, std::uint32_t lanes, const SlicedCounter& counter) const {
    if (lanes == 0) return;
    for (std::uint32_t bit = 0; bit < kDegreePlanes; ++bit) {
      if (bit < plane_count) store(planes, index(place, bit), counter.plane[bit]);
    }
  }

  KPERC_DEVICE void keep_hub_lane(const Shape& shape, Place place, std::uint32_t lane,
                                  std::uint32_t value) const {
    store(hubs.counts, hubs.index(hub_slot(shape, place), lane), value);
  }

  // A lane that flips a plane from 0 to 1 borrows from the next. How many borrows leave a plane
  // depends only on how many enter it, so concurrent decrements may interleave in any way, and
  // exactly one of them borrows past the top when the slack runs out.
  [[nodiscard]] KPERC_DEVICE std::uint32_t decrement(const Shape& shape, Place place,
                                                     std::uint32_t lanes) const {
    if (place.node < shape.hubs) {
      KPERC_TRACE(hub_slack_decremented);
      return hubs.decrement(hub_slot(shape, place), lanes);
    }
    for (std::uint32_t bit = 0; bit < plane_count && lanes != 0; ++bit) {
      lanes &= ~atomic_xor(planes, index(place, bit), lanes);
    }
    return lanes;
  }

  [[nodiscard]] KPERC_DEVICE std::uint64_t index(Place place, std::uint32_t bit) const {
    return std::uint64_t{bit} * words + place.word;
  }
  [[nodiscard]] KPERC_DEVICE static std::uint32_t hub_slot(const Shape& shape, Place place) {
    return place.node * shape.columns() + place.column;
  }
};

struct FrontierArrays {
  SlicedSlack slack;
  Words pending;
  Queues queues;

  static FrontierArrays carve(Arena& arena, const Shape& shape) {
    const std::uint32_t words = shape.words();
    return {{arena.take(std::uint64_t{words} * shape.degree_planes), words, shape.degree_planes,
             LaneSlack::carve(arena, shape, shape.hubs * shape.columns())},
            arena.take(words),
            {arena.take(words), arena.take(words)}};
  }
};

// Returns whether pruning is finished or paused, and not merely slow enough for counters.
KPERC_DEVICE bool prune_while_dense(const Batch& batch, Rounds& rounds) {
  while (true) {
    KPERC_TRACE(pruned_by_a_sweep);
    const std::uint32_t changed = sweep(batch, Recount{{batch}}, rounds);
    if (changed == 0 || rounds.pauses()) return true;
    if (changed <= break_even_words(batch.shape)) return false;
  }
}

KPERC_WIDE_KERNEL void frontier_kernel(bool /*resumes*/, Batch batch, FrontierArrays arrays) {
  Rounds rounds(batch.control);
  // With a lane or two in a row there is nothing for a sweep to share.
  const bool sweeps_pay = batch.shape.width() * batch.shape.column_lanes() > 2;
  // Well above the way in, because each return to counters costs a sweep.
  const std::uint32_t limit = sweeps_pay ? 2 * break_even_words(batch.shape) : ~0U;
  while (!(sweeps_pay && prune_while_dense(batch, rounds))) {
    if (prune_by_counters(batch, arrays.slack, arrays.pending, WordEntries{arrays.pending},
                          arrays.queues, rounds, limit)) {
      break;
    }
    KPERC_TRACE(avalanche_left_to_sweeps);
  }
  rounds.report();
}

void prune_by_frontier(Device& device, const Batch& batch, Arena scratch) {
  launch_until_done(device, "prune", batch.shape.threads(), frontier_kernel, batch,
                    FrontierArrays::carve(scratch, batch.shape));
}

}  // namespace

PruneKernel frontier_pruning() {
  return {.prune = prune_by_frontier,
          .scratch_words = scratch_words<FrontierArrays>,
          .yields_curves = true};
}

}  // namespace kperc::gpu
