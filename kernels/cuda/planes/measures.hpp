// What is measured of the pruning itself, and node by node.
#pragma once

#include "kernels/cuda/planes/batch.hpp"
#include "kernels/model/results.hpp"

namespace kperc::gpu {

// A `RoundLosses` of one band. The squares are summed in two halves, so that neither overflows.
enum Loss : std::uint32_t { kLostNodes, kLosingLanes, kLowSquares, kHighSquares, kLosses };

// The rounds from `first` on, by round, entry and `Loss`.
struct CascadeLog {
  std::uint32_t first = 0;
  // There is room for so many. Zero if only the duration is wanted.
  std::uint32_t rounds = 0;
  Array<Wide> losses;
  // One word: how many rounds there have been, with round 0.
  Words count;
};

// Prunes in synchronous rounds and sets the tally `kDuration`. It ends early once the log is full,
// and a call with a later `log.first` and the same scratch goes on from there.
void prune_in_rounds(Device& device, const Batch& batch, const CascadeLog& log, Arena scratch);
std::uint64_t round_scratch_words(const Shape& shape);

// After pruning, adds to the tally `kCorona`. It needs a word of scratch for each of the batch.
void count_corona(Device& device, const Batch& batch, Arena scratch);

// The members of `NodeCounts`, in their order.
enum NodeCount : std::uint32_t { kInCore, kInGiant, kStanding, kNodeCounts };
static_assert(sizeof(NodeCounts) == kNodeCounts * sizeof(std::uint32_t));

// Adds the lanes of `bits` to `counts`, which are `NodeCounts` by graph and original node.
void count_by_node(Device& device, const Batch& batch, Words bits, NodeCount which, Words counts);

// By column and original node, for a batch of one band.
void list_cores(Device& device, const Batch& batch, Array<CoreBits> cores);

}  // namespace kperc::gpu
