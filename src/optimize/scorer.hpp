// The backend judges sets, all on the same realizations, and the best is kept.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/optimize/effort.hpp"
#include "src/optimize/problem.hpp"

namespace kperc {

struct ScoredSet {
  Anchors anchors;
  // The mean giant.
  double score = -1;
};

class Scorer {
 public:
  // `graph_size` counts nodes and links.
  Scorer(Backend& backend, const AnchorProblem& problem, std::size_t graph_size, Effort& effort);

  // The mean giants of the first `counts` of `anchors`.
  std::vector<double> score_prefixes(const Anchors& anchors, std::span<const NodeId> counts);

  // The mean giants of `anchors` with each of `extras` in turn.
  std::vector<double> score_with(const Anchors& anchors, std::span<const NodeId> extras);

  // Scores a set that spends the budget, and keeps it if it is the best so far.
  ScoredSet offer(Anchors anchors);

  // No anchors until a set is offered.
  [[nodiscard]] const ScoredSet& best() const { return best_; }

  [[nodiscard]] double set_work() const { return set_work_; }

 private:
  std::vector<double> mean_giants(const Anchors& anchors, Trial trial);

  Backend& backend_;
  const AnchorProblem& problem_;
  Effort& effort_;
  std::uint32_t realizations_;
  double set_work_;
  ScoredSet best_;
};

}  // namespace kperc
