// The anchored K-core problem under random failure: which nodes make the mean giant largest.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/backend.hpp"
#include "kperc/observer.hpp"

namespace kperc {

// The search sees only realizations from here on, which no ensemble is long enough to reach.
inline constexpr std::uint64_t kFirstSearchRealization = kMaxRealizations / 2;

struct AnchorProblem {
  std::uint32_t k = 0;
  double p = 1;
  Sampling sampling = Sampling::kBernoulli;
  Stream stream;
  // From 1 to the number of nodes.
  NodeId budget = 0;
  // -R, which sets the effort of the search.
  std::uint64_t realizations = 0;
  // Zero for every core.
  unsigned threads = 0;
};

// The anchors in the order chosen, the same on every backend. `backend` has `graph` loaded. On the
// search's own realizations the result is at least as good as each of `rivals`, which are full
// sets.
std::vector<NodeId> search_anchors(const Graph& graph, Backend& backend,
                                   const AnchorProblem& problem,
                                   std::span<const std::vector<NodeId>> rivals,
                                   const Observer& observer = {});

}  // namespace kperc
