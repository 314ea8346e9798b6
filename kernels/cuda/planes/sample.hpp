// Deciding which nodes are reinforced and which fail.
#pragma once

#include "kernels/cuda/planes/batch.hpp"

namespace kperc::gpu {

// Which level has fallen since the batch was last pruned, whose cores are then continued from.
enum class Redraw { kEverything, kSpared, kReinforced, kNothing };

struct Sampler {
  Stream stream;
  Redraw redraw = Redraw::kEverything;
  // Whether levels count nodes, as under `Sampling::kExact`.
  bool exact = false;
  // Empty for random reinforcement; by graph and original node.
  ConstantWords scheme;
  // Empty for random failure. Otherwise a row for each realization, by original node.
  ConstantWords failure_ranks;
};

// Sets `alive`, `mortal` and `others`. Scratch is used under exact sampling alone.
void sample(Device& device, const Batch& batch, const Sampler& sampler, Arena scratch);

struct SelectionArrays {
  // The picked lanes of every word. While a lane is undecided, its bit says instead whether the
  // key's latest bit is zero.
  Words reinforced;
  Words spared;
  // For each word: lanes whose key has the same leading bits as the last key to be picked.
  Words undecided;
  // For each lane: how many nodes are still to be picked, and how many undecided ones have a zero.
  Words missing;
  Words zero_counts;
  // For each column: lanes that pick all those zeros, and lanes that are not finished.
  Words taking;
  Words active;

  static SelectionArrays carve(Arena& arena, const Shape& shape) {
    return {arena.take(shape.words()),  arena.take(shape.words()), arena.take(shape.words()),
            arena.take(shape.lanes()),  arena.take(shape.lanes()), arena.take(shape.columns()),
            arena.take(shape.columns())};
  }
};

// Fills `picked` with the nodes of the smallest (draw, node) keys.
void select_exactly(Device& device, const Batch& batch, Stream stream, Purpose purpose,
                    const SelectionArrays& arrays, Words picked);

}  // namespace kperc::gpu
