// Measuring the core's components. The three steps run in this order on the same arrays.
#pragma once

#include "kernels/cuda/planes/batch.hpp"

namespace kperc::gpu {

// What a launch leaves for the next: of the flood, and of the union-find.
enum Progress : std::uint32_t {
  kFloodCompleted,
  kRoundsLeft,
  kNextLane,
  kPassLanes,
  kPassPairs,
  kNextLayer,
  kAnySplit,
  kProgressWords
};

struct LabelArrays {
  // The live lanes of every word, split by whether the flood got there.
  Words reached;
  Words unreached;
  // The flood's pending lanes, and then each word's first slot in the forest.
  Words per_word;
  // The flood's two queues, and then the union-find forest.
  Words pool;
  // For each slot of the forest, 32 * column + lane.
  Words owners;
  // Only for mutual components: for each slot, the part that it is in.
  Words parts;
  // For each column, the lanes whose answer the flood left open.
  Words unsettled;
  Words progress;
  // For each lane, the highest `component_key`, if the nodes of the giants are to be counted.
  Array<Wide> winners;

  static LabelArrays carve(Arena& arena, const Shape& shape, bool mutual) {
    // More slots would mean fewer passes of the union-find, but a smaller batch.
    const std::uint64_t pool_words =
        std::uint64_t{shape.words()} * (shape.column_lanes() > 2 ? 4 : 2);
    return {arena.take(shape.words()),      arena.take(shape.words()),
            arena.take(shape.words()),      arena.take(pool_words),
            arena.take(pool_words),         arena.take(mutual ? pool_words : 0),
            arena.take(shape.columns()),    arena.take(kProgressWords),
            arena.take<Wide>(shape.lanes())};
  }
};

// Of equally large components, that with the lowest original node has the highest key.
KPERC_HOST_DEVICE Wide component_key(std::uint32_t size, NodeId original) {
  return Wide{size} << 32 | ~original;
}

// Floods each lane's core from a pivot. If it `may_give_up`, it does so where that takes many
// rounds. Given `pivots`, it chooses its own only in the lanes that have `kNoNode` there.
void flood(Device& device, const Batch& batch, const LabelArrays& arrays, bool may_give_up,
           Words pivots = {});

// Adds to the `kCore` and `kFlooded` tallies.
void count(Device& device, const Batch& batch, const LabelArrays& arrays);

// What is to be known: the size of the largest component, those of all, or also `winners`.
enum class Labelling { kLargest, kAll, kWinners };

// Completes the tallies of every lane in which the flood may have missed something to be known.
// With `arrays.parts` the components are mutual, and it leaves their nodes in `unreached`.
void label_remainder(Device& device, const Batch& batch, const LabelArrays& arrays,
                     Labelling wanted);

// After `Labelling::kWinners`, gives each lane a node of its giant. Unless `everywhere`, a lane
// whose flood took over half of the core gets `kNoNode`.
void find_giants(Device& device, const Batch& batch, const LabelArrays& arrays, bool everywhere,
                 Words pivots);

}  // namespace kperc::gpu
