// What every cooperative kernel needs to count its rounds and to hear from the host.
#pragma once

#include <cstdint>

#include "kernels/cuda/runtime/array.hpp"

namespace kperc::gpu {

enum WorkCounter : std::uint32_t { kRoundsDone, kLinksVisited, kWorkCounters };

inline constexpr std::uint32_t kRoundWords = 12;

// In host memory.
struct Signals {
  // Once the host sets it, kernels may end early with any result.
  std::uint32_t stop = 0;
  // Set by a kernel that ends with work left.
  std::uint32_t paused = 0;
};

struct Control {
  // Belongs to `Rounds`.
  Words round_words;
  // Empty unless profiling.
  Array<Wide> work;
  Signals* signals = nullptr;
  // Whether a watchdog would end a long launch.
  bool pauses = false;
};

}  // namespace kperc::gpu
