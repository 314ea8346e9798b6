// The components of one realization as its nodes arrive (Newman and Ziff). Nearly every node
// touches only the giant, so the giant is a mark and a size, and union-find holds just the rest.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "kernels/cpu/machine.hpp"
#include "kernels/cpu/planes/workspace.hpp"

namespace kperc::cpu {

class Components {
 public:
  // A node of the giant may still be marked small, but never a root.
  enum State : std::uint8_t { kAbsent = 0, kSmall = 1, kGiant = 2, kLeaf = 4 };

  // `space.states` marks `giant` connected nodes, and all others are absent.
  Components(LaneSpace& space, std::uint32_t giant, bool all_parts);

  // Each node also brings its neighbours that are marked as leaves, which have no other.
  std::uint64_t add_with_leaves(const Rows& rows, std::span<const NodeId> nodes);
  [[nodiscard]] std::uint32_t leaves() const { return leaves_; }

  // Only the giant, unless all parts were asked for.
  [[nodiscard]] Parts parts();
  // Adds `arrivals` beyond the first `present`, and follows the largest component meanwhile.
  std::uint64_t extend(const Rows& rows, std::span<const NodeId> arrivals, std::size_t present);

 private:
  // Makes a component the giant if it has far outgrown it. `present` must be all present nodes.
  void follow_largest(std::span<const NodeId> present);
  template <bool kLeaves>
  std::uint64_t add_nodes(const Rows& rows, std::span<const NodeId> nodes);
  std::size_t extend_run(Rows rows, NodeId root, std::span<const NodeId> nodes,
                         std::uint64_t& links);
  NodeId root_of(NodeId node);
  [[nodiscard]] std::uint32_t size_of(NodeId root) const { return 0U - parents_[root]; }
  NodeId merge(NodeId root, NodeId other);
  void note_small(NodeId root);
  void forget_small(NodeId root);

  std::uint8_t* states_;
  // Minus its size for a root.
  std::int32_t* parents_;
  NodeId* gathered_;
  // How many small components there are of each size; null when only the giant is wanted.
  std::uint32_t* of_size_;
  std::uint64_t small_squares_ = 0;
  std::uint32_t giant_;
  std::uint32_t leaves_ = 0;
  // No small component is larger, and none was ever larger than the largest component is now.
  std::uint32_t top_small_ = 0;
  NodeId top_node_ = kNoNode;
};

}  // namespace kperc::cpu
