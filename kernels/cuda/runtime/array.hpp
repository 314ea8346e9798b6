// Views of device memory, which the host passes around and only kernels look into.
#pragma once

#include <cstdint>

#include "kernels/model/portable.hpp"

namespace kperc::gpu {

inline constexpr std::uint32_t kWarpThreads = 32;
inline constexpr std::uint32_t kBlockThreads = 256;
inline constexpr std::uint32_t kBlockWarps = kBlockThreads / kWarpThreads;
// The blocks that a multiprocessor holds at once, which leaves each thread 64 registers.
inline constexpr std::uint32_t kResidentBlocks = 4;
inline constexpr std::uint32_t kWholeWarp = 0xffffffffU;
// Each block's shared memory: a word for every lane of a row, and one for every column.
inline constexpr std::uint32_t kSharedWords = 32 * 32 + 32;

// What the 64-bit atomics take.
using Wide = unsigned long long;

inline constexpr std::uint64_t kArrayMark = 0x4152524100000000;

template <class T>
struct Array {
  T* data = nullptr;
  std::uint64_t size = 0;
  // No kernel reads this. It lets the tests' interpreter find the arrays among a kernel's
  // parameters, and check every access against its own array's bounds.
  std::uint64_t layout = kArrayMark + sizeof(T);

  [[nodiscard]] KPERC_HOST_DEVICE Array slice(std::uint64_t first, std::uint64_t count) const {
    return {data + first, count};
  }
  // Promises that no kernel which gets this view writes the memory.
  [[nodiscard]] Array<const T> constant() const { return {data, size}; }
};

using Words = Array<std::uint32_t>;
using ConstantWords = Array<const std::uint32_t>;

template <class T>
KPERC_HOST_DEVICE constexpr T ceil_div(T dividend, T divisor) {
  return (dividend + divisor - 1) / divisor;
}

// Hands out consecutive pieces of one allocation, each on a cache line of its own. Without an
// allocation it only measures, so that a layout is written once.
class Arena {
 public:
  Arena() = default;
  explicit Arena(Words memory) : memory_(memory) {}

  template <class T = std::uint32_t>
  Array<T> take(std::uint64_t count) {
    constexpr std::uint64_t kLineWords = 32;
    T* const data = memory_.data == nullptr ? nullptr : reinterpret_cast<T*>(memory_.data + used_);
    used_ += ceil_div(count * sizeof(T), kLineWords * sizeof(std::uint32_t)) * kLineWords;
    return {data, count};
  }

  [[nodiscard]] std::uint64_t used_words() const { return used_; }

 private:
  Words memory_;
  std::uint64_t used_ = 0;
};

}  // namespace kperc::gpu
