// Lock-free union-find in one word a slot. A root holds `kRoot` plus the number of its other
// members, once those are counted; any other slot holds a lower slot of the same tree.
#pragma once

#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {

inline constexpr std::uint32_t kRoot = 1U << 31;

// Halves the path on the way. Every ancestor is a valid parent, so racing stores do no harm.
// Slot 0 is always a root and is never read, since the whole grid would queue for it.
KPERC_DEVICE std::uint32_t find_root(Words forest, std::uint32_t slot) {
  while (slot != 0) {
    const std::uint32_t parent = load_relaxed(forest, slot);
    if (parent >= kRoot) return slot;
    if (parent == 0) break;
    const std::uint32_t grandparent = load_relaxed(forest, parent);
    if (grandparent >= kRoot) return parent;
    store_relaxed(forest, slot, grandparent);
    slot = grandparent;
  }
  return 0;
}

// The higher root always joins the lower, so no cycle can form and slot 0 stays a root. Returns
// the root that it hung under the other, or 0 if the two were joined already.
KPERC_DEVICE std::uint32_t unite(Words forest, std::uint32_t a, std::uint32_t b) {
  while (true) {
    a = find_root(forest, a);
    b = find_root(forest, b);
    if (a == b) return 0;
    const std::uint32_t high = larger(a, b);
    b = smaller(a, b);
    // On failure this is the parent that another thread gave it, so each retry is lower.
    a = atomic_compare_exchange(forest, high, kRoot, b);
    if (a == kRoot) return high;
    KPERC_TRACE(union_retried);
  }
}

}  // namespace kperc::gpu
