// The components of `Job::mutual`. No flood within a layer cuts one, and no pruning takes a node of
// one. So floods and pruning, in all lanes at once, narrow the core down to one component and shed
// sets that hold the others whole. Few nodes of those have a neighbour in every layer within their
// own set, and only they are left for union-find.
#pragma once

#include "kernels/cuda/label/label.hpp"

namespace kperc::gpu {

// A bit for each node and lane.
struct MutualArrays {
  // The set that is followed.
  Words alive;
  Words mortal;
  // What was shed and may hold a component of several nodes.
  Words rest;
  // One word, which is set when anything is shed.
  Words changed;

  static MutualArrays carve(Arena& arena, std::uint64_t words) {
    return {arena.take(words), arena.take(words), arena.take(words),
            arena.take(words == 0 ? 0 : 1)};
  }
};

// `followed` is the batch with the `alive` and `mortal` of `arrays`.

// Drops nodes that lack a neighbour in some layer, though perhaps not all of them.
void drop_lonely(Device& device, const Batch& followed);

// After a flood within one layer, moves what it did not reach out of the followed set.
void shed_unreached(Device& device, const Batch& followed, const LabelArrays& labels,
                    const MutualArrays& arrays);

// After a flood that reached all of the followed set, adds the rest to it, as unreached.
void add_the_rest(Device& device, const Batch& followed, const LabelArrays& labels,
                  const MutualArrays& arrays);

// After `label_remainder`, counts `kCore` anew and `kMembers`, and leaves those in `arrays.alive`.
void count_mutual_members(Device& device, const Batch& batch, const LabelArrays& labels,
                          const MutualArrays& arrays);

}  // namespace kperc::gpu
