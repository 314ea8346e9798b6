#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/optimize/dismantle/bare_core.hpp"
#include "src/optimize/effort.hpp"

namespace kperc {

// A part of a bare core that is pruned as nodes fail, and that can take those steps back.
class Pruning {
 public:
  // It starts with the whole core.
  explicit Pruning(const BareCore& core);

  // Starts over with the core of `part`. It must be empty.
  void restart(std::span<const NodeId> part);
  // Does nothing to a node that has left.
  void fail(NodeId node);
  // Brings nodes back until only `count` are lost.
  void rewind(std::size_t count);

  [[nodiscard]] bool empty() const { return lost_.size() == size_; }
  [[nodiscard]] bool holds(NodeId node) const { return state_[node] == kHeld; }
  // A node's neighbours beyond its need. For one that has left, it counts those that left later.
  [[nodiscard]] std::int32_t spare(NodeId node) const { return spare_[node]; }
  // In an order in which they can be pruned.
  [[nodiscard]] std::span<const NodeId> lost() const { return lost_; }

  // The row of a node, which counts as work.
  std::span<const NodeId> visit(NodeId node) {
    visits_ += kRowVisits + core_.rows.degree(node);
    return core_.rows.neighbours(node);
  }
  [[nodiscard]] double work() const { return kWorkOfVisit * static_cast<double>(visits_); }

 private:
  enum State : std::uint8_t { kGone, kWaiting, kHeld };

  void lose(NodeId node);
  void follow_losses(std::size_t first);

  const BareCore& core_;
  std::vector<State> state_;
  std::vector<std::int32_t> spare_;
  std::vector<NodeId> lost_;
  std::size_t size_ = 0;
  std::uint64_t visits_ = 0;
};

// Drops the nodes that the others make needless, the last first. Each that it finds costs up to a
// pass over the core, so it gives up after `most_work`, or when the effort is over. Returns the
// work done.
double drop_needless(const BareCore& core, Cut& cut, double most_work, const Effort& effort);

}  // namespace kperc
