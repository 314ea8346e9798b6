// `counter`: the textbook algorithm, with an integer degree counter for every node in every
// realization and a frontier of (node, realization) pairs.
#include "kernels/cuda/planes/prune_kernels.hpp"
#include "kernels/cuda/planes/pruning.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// A pair is removed once, so a queue with room for every pair cannot overflow.
struct PairEntries {
  [[nodiscard]] KPERC_DEVICE static std::uint32_t first_entry_lanes(std::uint32_t lanes) {
    return lanes & (0U - lanes);
  }
  [[nodiscard]] KPERC_DEVICE static std::uint32_t entry_of(Change change) {
    return change.word * kWordLanes + lowest_bit(change.lanes);
  }
  [[nodiscard]] KPERC_DEVICE static std::uint32_t word_of(std::uint32_t entry) {
    return entry / kWordLanes;
  }
  [[nodiscard]] KPERC_DEVICE static bool admit(Change /*change*/) { return true; }
  [[nodiscard]] KPERC_DEVICE static Change take(std::uint32_t entry) {
    return {word_of(entry), 1U << entry % kWordLanes};
  }
  KPERC_DEVICE static void end_round() {}
};

struct PairSlack {
  LaneSlack pairs;

  KPERC_DEVICE void keep(Place place, std::uint32_t layer, const SlicedCounter& counter) const {
    // The warp fills the counters' rows in step, so its stores coalesce.
    for (std::uint32_t lane = 0; lane < pairs.lanes; ++lane) {
      store(pairs.counts, pairs.index(place.word, layer, lane), counter.value(lane) % kHubDegree);
    }
  }
  KPERC_DEVICE void keep_hub_lane(const Shape& /*shape*/, Place place, std::uint32_t layer,
                                  std::uint32_t lane, std::uint32_t value) const {
    store(pairs.counts, pairs.index(place.word, layer, lane), value);
  }
  [[nodiscard]] KPERC_DEVICE std::uint32_t decrement(const Shape& /*shape*/, Place place,
                                                     std::uint32_t layer,
                                                     std::uint32_t lanes) const {
    return pairs.decrement(place.word, layer, lanes);
  }
};

struct CounterArrays {
  PairSlack slack;
  Words doomed;
  Queues queues;

  static CounterArrays carve(Arena& arena, const Shape& shape) {
    const std::uint64_t pairs = std::uint64_t{shape.words()} * shape.column_lanes();
    return {{LaneSlack::carve(arena, shape, shape.words())},
            arena.take(shape.words()),
            {arena.take(pairs), arena.take(pairs)}};
  }
};

template <bool kGeneral>
KPERC_PRUNE_KERNEL(kGeneral)
void counter_kernel(bool /*resumes*/, Batch batch, CounterArrays arrays) {
  Rounds rounds(batch.control);
  prune_by_counters<kGeneral>(batch, arrays.slack, arrays.doomed, PairEntries{}, arrays.queues,
                              rounds);
  rounds.report();
}

void prune_by_pairs(Device& device, const Batch& batch, Arena scratch) {
  launch_until_done(device, "prune", batch.shape.threads() * batch.shape.column_lanes(),
                    batch.general ? counter_kernel<true> : counter_kernel<false>, batch,
                    CounterArrays::carve(scratch, batch.shape));
}

}  // namespace

PruneKernel counter_pruning() {
  return {prune_by_pairs, scratch_words<CounterArrays>, kMaxBatchWords / kWordLanes};
}

}  // namespace kperc::gpu
