// Indices and whole-warp operations. A "lane" is always a realization's bit in a word; a thread's
// place in its warp is `thread_in_warp`.
#pragma once

#include <cub/warp/warp_reduce.cuh>
#include <cub/warp/warp_scan.cuh>

#include "kernels/cuda/runtime/vocabulary.cuh"

namespace kperc::gpu {

KPERC_DEVICE std::uint32_t thread_in_warp() { return thread_in_block() % kWarpThreads; }
KPERC_DEVICE std::uint32_t warp_in_block() { return thread_in_block() / kWarpThreads; }
KPERC_DEVICE std::uint32_t thread_in_grid() {
  return block_in_grid() * kBlockThreads + thread_in_block();
}
KPERC_DEVICE std::uint32_t warp_in_grid() { return thread_in_grid() / kWarpThreads; }
KPERC_DEVICE std::uint32_t grid_threads() { return grid_blocks() * kBlockThreads; }
KPERC_DEVICE std::uint32_t grid_warps() { return grid_blocks() * kBlockWarps; }

KPERC_DEVICE std::uint32_t smaller(std::uint32_t a, std::uint32_t b) { return a < b ? a : b; }
KPERC_DEVICE std::uint32_t larger(std::uint32_t a, std::uint32_t b) { return a < b ? b : a; }
KPERC_DEVICE bool has_bit(std::uint32_t bits, std::uint32_t bit) { return (bits >> bit & 1U) != 0; }
// From 1 to 32 of them.
KPERC_DEVICE std::uint32_t low_bits(std::uint32_t count) { return ~0U >> (32 - count); }
// Towards the high bits, by `turn` modulo 32.
KPERC_DEVICE std::uint32_t rotate(std::uint32_t bits, std::uint32_t turn) {
  return bits << turn % 32 | bits >> (0U - turn) % 32;
}
KPERC_DEVICE std::uint32_t count_bits_below(std::uint32_t bits, std::uint32_t bit) {
  return count_bits(bits & ((1U << bit) - 1));
}

template <class Visit>
KPERC_DEVICE void for_each_bit(std::uint32_t bits, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(lowest_bit(bits));
}

// Shares the indices below `count` among the grid, always in the same way. The warp reconverges
// before each one, so that its accesses coalesce whatever the last visit did.
template <class Index, class Visit>
KPERC_DEVICE void for_each_index(Index count, Visit visit) {
  for (Index first = warp_in_grid() * kWarpThreads; first < count; first += grid_threads()) {
    sync_warp();
    if (first + thread_in_warp() < count) visit(first + thread_in_warp());
  }
}

// The same, but whole warps call `visit`, so the last indices may be past the end.
template <class Visit>
KPERC_DEVICE void for_each_warp_index(std::uint32_t count, Visit visit) {
  for (std::uint32_t first = warp_in_grid() * kWarpThreads; first < count;
       first += grid_threads()) {
    visit(first + thread_in_warp());
  }
}

// The sum over the warp's lower threads; `total` gets that over all.
KPERC_DEVICE std::uint32_t warp_sum_before(std::uint32_t value, std::uint32_t& total) {
  using Scan = cub::WarpScan<std::uint32_t>;
  __shared__ Scan::TempStorage storage[kBlockWarps];
  std::uint32_t before = 0;
  Scan(storage[warp_in_block()]).ExclusiveSum(value, before, total);
  return before;
}

// Only thread 0 of the warp gets the result.
template <class T, class Combine>
KPERC_DEVICE T warp_reduce(T value, Combine combine) {
  using Reduce = cub::WarpReduce<T>;
  __shared__ typename Reduce::TempStorage storage[kBlockWarps];
  return Reduce(storage[warp_in_block()]).Reduce(value, combine);
}

KPERC_DEVICE std::uint32_t warp_max(std::uint32_t value) {
  return shuffle(warp_reduce(value, [](std::uint32_t a, std::uint32_t b) { return larger(a, b); }),
                 0);
}

// Adds each thread's `count` to counters[index] with one atomic for the warp, and returns where
// the thread's share begins.
KPERC_DEVICE std::uint32_t reserve(Words counters, std::uint32_t index, std::uint32_t count) {
  if (ballot(count != 0) == 0) return 0;
  std::uint32_t total = 0;
  const std::uint32_t before = warp_sum_before(count, total);
  return shuffle(thread_in_warp() == 0 ? atomic_add(counters, index, total) : 0, 0) + before;
}

// An atomic maximum that most callers need not make.
template <class T>
KPERC_DEVICE void raise_to(Array<T> array, std::uint64_t index, T value) {
  if (value > load_relaxed(array, index)) atomic_max(array, index, value);
}

// Transposes the warp's 32 x 32 bits by swapping ever smaller off-diagonal squares.
KPERC_DEVICE std::uint32_t transpose(std::uint32_t bits) {
  std::uint32_t low = 0x0000ffffU;
  for (std::uint32_t side = kWarpThreads / 2; side > 0; side /= 2) {
    const std::uint32_t other = shuffle(bits, thread_in_warp() ^ side);
    bits = (thread_in_warp() & side) == 0 ? (bits & low) | (other & low) << side
                                          : (bits & ~low) | (other & ~low) >> side;
    low ^= low << (side / 2);
  }
  return bits;
}

}  // namespace kperc::gpu
