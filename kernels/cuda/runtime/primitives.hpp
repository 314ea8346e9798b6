// The calls into Thrust and CUB, which are slow to compile and so have a file to themselves.
#pragma once

#include "kernels/cuda/runtime/device.hpp"

namespace kperc::gpu {

// Ascending and stable. No key is above `top_key`, and a low one saves passes.
void sort_by_key(Device& device, Words keys, Words values, std::uint32_t top_key = ~0U);

// Both are in place.
void exclusive_sum(Device& device, Words values);
void running_maximum(Device& device, Words values);

// A passage says what a piece of input does to an automaton of two states that counts: for a start
// in state 0 its low word, and for state 1 its high word, is twice the count plus the last state.
// This makes each the passage of all the pieces up to and including its own.
void chain_passages(Device& device, Array<Wide> passages);

}  // namespace kperc::gpu
