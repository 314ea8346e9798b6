// The components of a batch's cores.
#pragma once

#include <array>

#include "kernels/cpu/planes/frontier.hpp"

namespace kperc::cpu {

using LaneParts = std::array<Parts, kMaxLanes>;

// Of `batch.alive`, whose sizes are `core`. They add to `NodeCounts::in_giant` of `counts`, unless
// that is null. The second needs the reinforced nodes, and is quicker if it `follows` a higher
// point of the same curve.
LaneParts label_components(Batch& batch, const LaneCounts& core, NodeCounts* counts);
LaneParts label_mutual(Batch& batch, bool follows, NodeCounts* counts);

// For a graph with `Layout::strides` and all its links, such as a lattice.
LaneParts label_runs(Batch& batch);

// Floods the live nodes of a plane along `rows`: from a pivot in each lane, or if `spacing` is not
// zero from every node whose number it divides. It returns false as soon as `goes_on` does.
bool flood(Batch& batch, const Rows& rows, const Word* alive, std::size_t spacing, Word* reached,
           const std::function<bool(const Round&)>& goes_on);

// Adds to one of each node's counts the `lanes` in which a plane holds it.
void count_nodes(const Batch& batch, const Word* plane, const LaneSet& lanes, NodeCounts* counts,
                 std::uint32_t NodeCounts::*which);

// Follows the largest of one lane's components, and of equal ones that with the lowest node.
class Largest {
 public:
  explicit Largest(const Batch& batch) : batch_(batch) {}

  // The nodes must stay where they are.
  void offer(std::span<const NodeId> nodes);
  // If none has two nodes, the giant is the lowest node that the lane has in `singles`.
  void count_giant(unsigned lane, const Word* singles, NodeCounts* counts) const;

 private:
  const Batch& batch_;
  std::span<const NodeId> best_;
};

// `reached` is a flood that has ended, which `parts` comes with. Its plane is spoilt.
void count_giants(Batch& batch, const LaneCounts& core, Word* reached, LaneParts& parts,
                  NodeCounts* counts);

}  // namespace kperc::cpu
