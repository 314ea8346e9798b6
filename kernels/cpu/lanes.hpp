// A lane is one realization of a batch. A plane holds one bit for each node and lane, node-major:
// lane l of node v is bit l % 32 of plane[v * words + l / 32].
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "kernels/model/stream.hpp"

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

// Both ends are multiples of `kNodePadding`.
struct NodeRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

}  // namespace kperc::cpu
