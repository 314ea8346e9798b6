#pragma once

#include "src/graph/random_sequence.hpp"
#include "src/optimize/scorer.hpp"
#include "src/optimize/working_set.hpp"

namespace kperc {

// What the stages of one search share.
struct SearchTools {
  const Csr& graph;
  const AnchorProblem& problem;
  Effort& effort;
  Scout scout;
  Scorer scorer;
  RandomSequence random;

  WorkingSet working_set(const Anchors& anchors, std::span<const NodeId> among = {}) {
    return {graph, problem, scout, anchors, among};
  }
};

// A set that spends the budget, and what is known of the nodes around it.
struct CandidateSet {
  WorkingSet set;
  // The mean giant.
  double score = 0;
};

// Drops some anchors and chooses as many afresh, fewer each time, until the fraction of the effort
// is `end`. The candidate is left as the best set that it met.
void rebuild_parts(SearchTools& tools, CandidateSet& candidate, double end);

// Trades the anchors that are worth least for nodes that are worth more, on ever closer estimates.
void trade_margins(SearchTools& tools, CandidateSet& candidate, double end);

}  // namespace kperc
