// A lane is one realization of a batch. A plane holds one bit for each node and lane, node-major:
// lane l of node v is bit l % 32 of plane[v * words + l / 32].
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "kernels/model/stream.hpp"

// Marks a function that counts many bits, which baseline x86 would do by a library call.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__)
#define KPERC_COUNTS_BITS [[gnu::target_clones("default", "popcnt")]]
#else
#define KPERC_COUNTS_BITS
#endif

namespace kperc::cpu {

using Word = std::uint32_t;

// A node's state in the widest batch is one cache line.
inline constexpr unsigned kMaxWords = 16;
inline constexpr unsigned kMaxLanes = kMaxWords * kWordLanes;

using LaneCounts = std::array<std::uint32_t, kMaxLanes>;

struct LaneSet {
  alignas(64) std::array<Word, kMaxWords> words{};

  [[nodiscard]] bool has(unsigned lane) const {
    return (words[lane / kWordLanes] >> lane % kWordLanes & 1U) != 0;
  }
  void add(unsigned lane) { words[lane / kWordLanes] |= 1U << lane % kWordLanes; }
  [[nodiscard]] unsigned size() const {
    unsigned count = 0;
    for (const Word word : words) count += static_cast<unsigned>(std::popcount(word));
    return count;
  }
};

// A bitmap holds a bit for each node of one lane.
inline bool has_node(const Word* bitmap, std::uint32_t node) {
  return (bitmap[node / kWordLanes] >> node % kWordLanes & 1U) != 0;
}

inline void drop_node(Word* bitmap, std::uint32_t node) {
  bitmap[node / kWordLanes] &= ~(1U << node % kWordLanes);
}

// Both ends are multiples of `kNodePadding`.
struct NodeRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

}  // namespace kperc::cpu
