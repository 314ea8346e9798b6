// Jobs that go down an axis one node or link at a time.
#pragma once

#include <cstdint>

#include "kernels/cuda/graph/work.hpp"

namespace kperc::gpu {

// The first gives a sample one warp, and the second spreads it over the grid.
enum class DescentMethod { kWalk, kBisect };

// With `bytes` of memory: the samples that fill the GPU, and the instances that the job fills it
// with. Both are at least one.
std::uint32_t busy_descents(const Device& device, const Instances& network, std::uint64_t bytes);
std::uint32_t descending_instances(const Device& device, const Job& job, std::uint64_t bytes);

// In instructions that one warp issues after another.
double descents_cost(const Device& device, const Job& job, std::uint64_t bytes,
                     DescentMethod method);

void descend(Device& device, const Work& work, DescentMethod method);

}  // namespace kperc::gpu
