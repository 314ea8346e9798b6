// The calls into Thrust and CUB, which are slow to compile and so have a file to themselves.
#pragma once

#include "kernels/cuda/device.hpp"

namespace kperc::gpu {

// Ascending and stable. No key is above `top_key`, and a low one saves passes.
void sort_by_key(Device& device, Words keys, Words values, std::uint32_t top_key = ~0U);

// In place.
void exclusive_sum(Device& device, Words values);

}  // namespace kperc::gpu
