// `RandomSequence::shuffle` on the device: the same permutation, with no step waiting for another.
#pragma once

#include "kernels/cuda/runtime/device.hpp"
#include "kernels/model/stream.hpp"

namespace kperc::gpu {

// Two or more places that are shuffled among themselves. Each but the last takes one draw, and the
// runs of a list take theirs in turn from one sequence.
struct Run {
  std::uint32_t first_draw;
  std::uint32_t start;
  std::uint32_t end;
};

struct Runs {
  Array<Run> all;
  // Where each graph's begin among them, and last their number.
  ConstantWords firsts;
};

// Lists of one length, by graph and realization.
struct Shuffles {
  std::uint32_t places = 0;
  Runs runs;
  // Of the first graph. Under `Purpose::kAttackTies` each realization has a seed of its own.
  Stream stream;
  Purpose purpose = Purpose::kAttackTies;
  std::uint64_t first_realization = 0;
  std::uint32_t realizations = 1;
  // All that has to be right is which items end below each place from `low` to `high`.
  std::uint32_t low = 0;
  std::uint32_t high = 0;
};

// Queues, for each list and place, the place at which its item began.
void shuffle_places(Device& device, const Shuffles& shuffles, Words sources);

}  // namespace kperc::gpu
