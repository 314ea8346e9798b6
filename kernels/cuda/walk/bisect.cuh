// A descent spread over the grid. bisect.cu finds the state at which each node joins the core, and
// merges.cu what the components then do. Both halve the range of states, a bit at a time, so that
// the work is that of a logarithm of prunings, each of all the samples at once.
#pragma once

#include "kernels/cuda/runtime/rounds.cuh"
#include "kernels/cuda/walk/sample.cuh"

namespace kperc::gpu {

struct BisectBatch : DescentBatch {
  // Enough for any state, and for one above them all.
  std::uint32_t bits = 0;
  // One word for each item, which each kernel uses in its own way.
  Words by_item;
  // Where a paused kernel goes on.
  Words resumption;
  Control control;
};

inline constexpr std::uint32_t kResumptionWords = 4;

// Fills `found` but for the durations, and adds to `drops`.
void follow_merges(Device& device, const BisectBatch& batch);

// A row of one sample, with a number that the visit needs.
struct SampleRow {
  Links links;
  std::uint32_t first_item = 0;
  std::uint32_t given = 0;
};

// Combines visit(row, entry) over each thread's row, starting from zero. The whole warp calls this,
// and shares the rows of hubs.
template <class Combine, class Visit>
KPERC_DEVICE auto reduce_row(const SampleRow& own, Combine combine, Visit visit) {
  using Value = decltype(visit(own, 0));
  const auto over = [&](const SampleRow& row, std::uint32_t first, std::uint32_t stride) {
    Value value = 0;
    const std::uint32_t end = row.links.first + row.links.count;
    for (std::uint32_t entry = row.links.first + first; entry < end; entry += stride)
      value = combine(value, visit(row, entry));
    return value;
  };
  Value result = own.links.count < kHubDegree ? over(own, 0, 1) : 0;
  for_each_bit(ballot(own.links.count >= kHubDegree), [&](std::uint32_t owner) {
    KPERC_TRACE(hub_bisected);
    const SampleRow row{{shuffle(own.links.first, owner), shuffle(own.links.count, owner)},
                        shuffle(own.first_item, owner),
                        shuffle(own.given, owner)};
    const Value all = warp_reduce(over(row, thread_in_warp(), kWarpThreads), combine);
    const Value shared = __shfl_sync(kWholeWarp, all, 0);
    if (thread_in_warp() == owner) result = shared;
  });
  return result;
}

}  // namespace kperc::gpu
