// The ways in which a job can differ from the plainest: one K on one layer, with independent draws
// for failure and reinforcement, measuring the core and its giant.
#pragma once

#include <cstdint>

#include "kernels/model/job.hpp"

namespace kperc {

using Traits = std::uint32_t;

namespace trait {
enum : Traits {
  kExactSampling = 1U << 0,
  kScheme = 1U << 1,
  kAttack = 1U << 2,
  kAnchor = 1U << 3,
  // Some point may lack some of its graph's links.
  kFewerLinks = 1U << 4,
  kOwnLinks = 1U << 5,
  kOtherK = 1U << 6,
  kShare = 1U << 7,
  kNodeK = 1U << 8,
  kLayers = 1U << 9,
  kMutual = 1U << 10,
  kSecond = 1U << 11,
  kDuration = 1U << 12,
  kCorona = 1U << 13,
  kSquares = 1U << 14,
  kCascade = 1U << 15,
  kNodeCounts = 1U << 16,
  kCores = 1U << 17,
  kDrops = 1U << 18,
};
inline constexpr Traits kAll = ~Traits{0};
}  // namespace trait

Traits traits_of(const Job& job);

}  // namespace kperc
