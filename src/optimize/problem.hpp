// The anchored K-core problem under failure: which nodes make the mean giant, or the mean core,
// largest. This file alone knows how nodes fail.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/backend.hpp"
#include "src/graph/schemes.hpp"

namespace kperc {

// The search sees only realizations from here on, which no ensemble is long enough to reach.
inline constexpr std::uint64_t kFirstSearchRealization = kMaxRealizations / 2;

// Reinforced nodes.
using Anchors = std::vector<NodeId>;

// A 0 or a 1 for each node.
using NodeFlags = std::vector<std::uint8_t>;

// What is made large. The comments of the search speak of the giant for either.
enum class Objective { kGiant, kCore };

inline const char* symbol_of(Objective objective) {
  return objective == Objective::kGiant ? "n_g" : "n";
}
inline const char* column_of(Objective objective) {
  return objective == Objective::kGiant ? "ng" : "n";
}

struct AnchorProblem {
  NodeId nodes = 0;
  std::uint32_t k = 0;
  // The fixed needs beside `k`, as in a job.
  std::uint64_t share = 0;
  Needs needs;
  // The mean over these counts.
  std::vector<double> p{1};
  Objective objective = Objective::kGiant;
  Sampling sampling = Sampling::kBernoulli;
  Stream stream;
  // From 1 to `nodes`.
  NodeId budget = 0;
  // -R, which sets the effort of the search.
  std::uint64_t realizations = 0;
  unsigned threads = 1;
  // Which nodes fail, and their ranks unless they fail at random.
  Scheme attack;
  const FailureRanks* failure_ranks = nullptr;
  std::shared_ptr<const Graph> graph;
};

// By node.
std::vector<std::uint32_t> needs_of(const AnchorProblem& problem);

double mean_p(const AnchorProblem& problem);

// The values of p take turns among the realizations that guide the search.
double p_of(const AnchorProblem& problem, std::uint64_t realization);

// Whether all realizations are the same.
bool is_certain(const AnchorProblem& problem);

// The work of drawing one realization's failures, where that is not negligible.
double failure_work(const AnchorProblem& problem);

// For each node, a bit for each of `lanes` realizations from 32 * `word` on: whether it is spared.
std::vector<std::uint32_t> spared_lanes(const AnchorProblem& problem, std::uint64_t word,
                                        unsigned lanes);

// The chance that a node fails, given its `spared` bits of `lanes` realizations.
double failure_chance(const AnchorProblem& problem, std::uint32_t spared, unsigned lanes);

// Sets that are the first `counts` nodes of one ranking. Under exact sampling there may be no
// ranks, for as many random nodes.
struct Trial {
  std::span<const std::uint32_t> ranks;
  std::span<const NodeId> counts;
  // If there are any, the first set is instead tried with each of these in turn.
  std::span<const NodeId> extras;
  std::uint64_t first_realization = 0;
  std::uint32_t realizations = 0;
  const std::atomic<bool>* stop = nullptr;
};

// The objective of each set in turn, in each realization: nodes, in the mean over p.
std::vector<double> run_trial(Backend& backend, const AnchorProblem& problem, const Trial& trial);

std::vector<std::uint32_t> ranks_of(std::span<const NodeId> anchors, NodeId nodes);

NodeFlags flags_of(std::span<const NodeId> anchors, NodeId nodes);

}  // namespace kperc
