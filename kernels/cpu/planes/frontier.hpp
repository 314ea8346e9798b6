// Rounds of bit-sliced visits to the nodes that have a changed neighbour.
#pragma once

#include <cstdint>
#include <functional>

#include "kernels/cpu/planes/batch.hpp"

namespace kperc::cpu {

struct Round {
  std::uint64_t changed_bits = 0;
  double cost = 0;
};

// The cycles that the rounds after `last` will waste if changes go on fading as they have since
// `before`, when one realization at a time could make each change for `single_cost`.
double waste_ahead(const Batch& batch, const Round& before, const Round& last, double single_cost);

// At once, a change wakes its neighbours for the next round alone.
enum class Order { kHubsFirst, kHubsLast, kAtOnce };

class Frontier {
 public:
  using Visit = std::function<void(Visits&)>;

  // Starts with every node asleep.
  Frontier(Batch& batch, const Rows& rows, Order order, Visit visit);

  void wake_all();
  void wake_neighbours(NodeId node);

  // Visits the awake nodes in order, so that a change can travel far within one round. When it
  // changes nothing, nothing is left awake.
  Round run_round();

 private:
  struct Tally;

  std::size_t take_awake(NodeRange range, NodeId* nodes);
  void visit_turn(NodeRange range, Tally& tally);
  void wake_neighbours_of_changed();

  Batch& batch_;
  Rows rows_;
  Visit visit_;
  bool at_once_;
  bool hubs_first_;
  // So much changes that all nodes are visited. Changes are then only marked, and waking waits for
  // the round in which they die down.
  bool crowded_ = false;
};

}  // namespace kperc::cpu
