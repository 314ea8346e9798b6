#pragma once

#include "kernels/cuda/planes/batch.hpp"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {

// Enters a component of several nodes, outside the flooded one, in the tallies of its realization,
// which are the first of `tallies` and then `section` apart.
KPERC_DEVICE void rank_component(Words tallies, std::uint64_t section, std::uint32_t size,
                                 bool sums_pairs) {
  if (sums_pairs) {
    const Wide pairs = Wide{size} * (size - 1);
    const auto low = static_cast<std::uint32_t>(pairs);
    const Wide carried = pairs + atomic_add(tallies, kLowPairs * section, low);
    if (carried >> 32 != 0) atomic_add(tallies, kHighPairs * section, carried >> 32);
  }
  // Whatever loses to the largest, or is displaced as it, competes for second place.
  if (size <= load_relaxed(tallies, kSecondLargest * section)) return;
  const std::uint32_t largest = atomic_max(tallies, kLargest * section, size);
  atomic_max(tallies, kSecondLargest * section, smaller(size, largest));
}

}  // namespace kperc::gpu
