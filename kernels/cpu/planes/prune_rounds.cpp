// Pruning on all lanes at once: a node recounts its neighbours in bit-sliced counters.
#include <algorithm>

#include "kernels/cpu/planes/frontier.hpp"
#include "kernels/cpu/planes/prune.hpp"

namespace kperc::cpu {
namespace {

// A node sees the removals of its own round, unless the job counts rounds.
class PruningRounds {
 public:
  PruningRounds(Batch& batch, const Pruning& pruning, Word* alive, bool wakes)
      : batch_(batch),
        alive_(alive),
        left_(batch.cascade ? batch.scratch[0] : alive),
        wakes_(wakes),
        // The weakest nodes go first, so that the others see them gone.
        frontier_(batch, batch.graph.rows, batch.cascade ? Order::kAtOnce : Order::kHubsLast,
                  [this, pruning](Visits& visits) {
                    visit_to_prune(batch_.graph, pruning, alive_, left_, visits);
                    if (!wakes_) visits.changed_nodes = 0;
                  }) {
    if (left_ != alive_) batch.copy(left_, alive_);
    frontier_.wake_all();
  }

  Round run() {
    Round round = frontier_.run_round();
    if (!wakes_) frontier_.wake_all();
    if (left_ == alive_ || round.changed_bits == 0) return round;
    batch_.copy(alive_, left_);
    batch_.end_round();
    round.cost += cost::of_lane_pass(batch_) / 8;
    return round;
  }

 private:
  Batch& batch_;
  Word* alive_;
  Word* left_;
  bool wakes_;
  Frontier frontier_;
};

}  // namespace

bool prune_in_rounds(Batch& batch, const Pruning& pruning, Word* alive, double removal) {
  PruningRounds rounds(batch, pruning, alive, true);
  const double changing = cost::of_full_round(batch) + 2 * cost::of_lane_pass(batch);
  // A forecast can be wrong, so what has been wasted already has a limit too.
  double wasted = 0;
  for (Round before; wasted < 2 * changing;) {
    const Round round = rounds.run();
    if (round.changed_bits == 0) return true;
    if (waste_ahead(batch, before, round, removal) > changing) break;
    wasted = std::max(0.0, wasted + round.cost - removal * static_cast<double>(round.changed_bits));
    before = round;
  }
  return false;
}

// Only nodes with a changed neighbour recount. Near a threshold a round removes little in each
// lane, and the cascade is finished one realization at a time.
void prune_frontier(Batch& batch) {
  if (!prune_in_rounds(batch, batch.pruning(), batch.alive, cost::of_removal(batch)))
    prune_counter(batch);
}

// Every node recounts in every round.
void prune_scan(Batch& batch) {
  PruningRounds rounds(batch, batch.pruning(), batch.alive, false);
  while (rounds.run().changed_bits != 0) {
  }
}

LaneCounts count_corona(Batch& batch) {
  Word* const spare = batch.scratch[0];
  batch.copy(spare, batch.alive);
  Pruning stricter = batch.pruning();
  stricter.rule = batch.rule.with_one_more();
  Frontier frontier(batch, batch.graph.rows, Order::kHubsFirst, [&](Visits& visits) {
    visit_to_prune(batch.graph, stricter, batch.alive, spare, visits);
    visits.changed_nodes = 0;
  });
  frontier.wake_all();
  frontier.run_round();
  batch.combine(spare, batch.alive, std::bit_xor());
  return batch.count(spare);
}

}  // namespace kperc::cpu
