// `frontier`: bit-sliced throughout. While most words are changing, the frontier is the whole graph
// and a round is a sweep. Once few are, it counts each node's slack and follows the removals,
// until they end or swell into an avalanche.
#include "kernels/cuda/planes/prune_kernels.hpp"
#include "kernels/cuda/planes/pruning.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

struct FrontierArrays {
  SlicedSlack slack;
  Words pending;
  Queues queues;

  static FrontierArrays carve(Arena& arena, const Shape& shape) {
    const std::uint32_t words = shape.words();
    return {SlicedSlack::carve(arena, shape),
            arena.take(words),
            {arena.take(words), arena.take(words)}};
  }
};

// Returns whether pruning is finished or paused, and not merely slow enough for counters.
template <bool kGeneral>
KPERC_DEVICE bool prune_while_dense(const Batch& batch, Rounds& rounds) {
  while (true) {
    KPERC_TRACE(pruned_by_a_sweep);
    const std::uint32_t changed = sweep(batch, Recount<kGeneral>{{batch}}, rounds);
    if (changed == 0 || rounds.pauses()) return true;
    if (changed <= break_even_words(batch.shape)) return false;
  }
}

template <bool kGeneral>
KPERC_PRUNE_KERNEL(kGeneral)
void frontier_kernel(bool /*resumes*/, Batch batch, FrontierArrays arrays) {
  Rounds rounds(batch.control);
  while (!(sweeps_pay(batch.shape) && prune_while_dense<kGeneral>(batch, rounds))) {
    if (prune_by_counters<kGeneral>(batch, arrays.slack, arrays.pending,
                                    WordEntries{arrays.pending}, arrays.queues, rounds,
                                    avalanche_words(batch.shape))) {
      break;
    }
    KPERC_TRACE(avalanche_left_to_sweeps);
  }
  rounds.report();
}

void prune_by_frontier(Device& device, const Batch& batch, Arena scratch) {
  launch_until_done(device, "prune", batch.shape.threads(),
                    batch.general ? frontier_kernel<true> : frontier_kernel<false>, batch,
                    FrontierArrays::carve(scratch, batch.shape));
}

}  // namespace

PruneKernel frontier_pruning() {
  return {.prune = prune_by_frontier,
          .scratch_words = scratch_words<FrontierArrays>,
          .yields_curves = true};
}

}  // namespace kperc::gpu
