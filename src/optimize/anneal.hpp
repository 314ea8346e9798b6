// The best anchors for one realization, by a search over the set that survives: a member with fewer
// than K neighbours in the set has to be an anchor.
#pragma once

#include <functional>
#include <span>

#include "kernels/csr.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/optimize/effort.hpp"
#include "src/optimize/problem.hpp"

namespace kperc {

struct Annealing {
  // By node, and out of reach for one that has failed.
  std::span<const std::uint32_t> need;
  // Sets within the budget; there is at least one.
  std::span<const Anchors> starts;
  // The fraction of the effort at which it ends.
  double end = 1;
  // Gets each set that is the best so far. It may leave some of the budget unspent.
  std::function<void(const Anchors&)> found;
  // If not empty, only these nodes may survive.
  NodeFlags among;
};

void anneal(const Csr& graph, const AnchorProblem& problem, const Annealing& task,
            RandomSequence& random, Effort& effort);

}  // namespace kperc
