#pragma once

#include <optional>
#include <span>

#include "kernels/csr.hpp"
#include "kperc/observer.hpp"
#include "src/optimize/problem.hpp"

namespace kperc {

struct SearchTask {
  AnchorProblem problem;
  // Sets that spend the budget; there is at least one. On the search's own realizations the result
  // is as good as each.
  std::vector<Anchors> rivals;
  // The result for a smaller budget, if there is one.
  Anchors smaller;
  // Without it the result is the same on every backend and thread count.
  std::optional<double> seconds;
};

// The anchors, in an order whose start serves a smaller budget. `backend` has `graph` loaded. When
// asked to stop, it returns the best set so far.
Anchors search_anchors(const Csr& graph, Backend& backend, const SearchTask& task,
                       const Observer& observer = {});

}  // namespace kperc
