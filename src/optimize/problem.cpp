#include "src/optimize/problem.hpp"

#include <bit>

#include "src/graph/attacks.hpp"

namespace kperc {

bool is_certain(const AnchorProblem& problem) {
  return problem.p == 0 || problem.p == 1 || problem.attack.kind == SchemeKind::kRanked;
}

double failure_work(const AnchorProblem& problem) {
  if (problem.failure_ranks == nullptr) return 0;
  return (is_drawn(problem.attack) ? 60.0 : 12.0) * problem.nodes;
}

// These only guide the search, so Bernoulli draws stand in for exact sampling too.
std::vector<std::uint32_t> spared_lanes(const AnchorProblem& problem, std::uint64_t word,
                                        unsigned lanes) {
  const std::uint64_t level =
      spared_level(problem.attack, Sampling::kBernoulli, problem.p, problem.nodes);
  std::vector<std::uint32_t> spared(problem.nodes);
  if (problem.failure_ranks == nullptr) {
    for (NodeId node = 0; node < problem.nodes; ++node) {
      spared[node] = draws_below(problem.stream, Purpose::kFailure, node, word, level,
                                 ~0U >> (kWordLanes - lanes));
    }
    return spared;
  }
  std::vector<std::uint32_t> ranks(problem.nodes);
  for (unsigned lane = 0; lane < lanes; ++lane) {
    (*problem.failure_ranks)(word * kWordLanes + lane, ranks);
    for (NodeId node = 0; node < problem.nodes; ++node) {
      spared[node] |= std::uint32_t{ranks[node] < level} << lane;
    }
  }
  return spared;
}

double failure_chance(const AnchorProblem& problem, std::uint32_t spared, unsigned lanes) {
  return 1 - (problem.failure_ranks == nullptr ? problem.p : 1.0 * std::popcount(spared) / lanes);
}

std::vector<Sizes> run_trial(Backend& backend, const AnchorProblem& problem, const Trial& trial) {
  const std::uint64_t spared =
      spared_level(problem.attack, problem.sampling, problem.p, problem.nodes);
  std::vector<Point> points;
  for (const NodeId extra : trial.extras) {
    points.push_back(
        {.k = problem.k, .spared = spared, .reinforced = trial.counts[0], .anchor = extra});
  }
  if (points.empty()) {
    for (const NodeId count : trial.counts) points.push_back({problem.k, spared, count});
  }
  Job job{.network = one_graph(problem.graph),
          .stream = problem.stream,
          .sampling = problem.sampling,
          .points = points,
          .first_realization = trial.first_realization,
          .realizations = trial.realizations,
          .stop = trial.stop};
  if (!trial.ranks.empty())
    job.scheme = on_every_graph(ReinforcementOrder(trial.ranks.begin(), trial.ranks.end()));
  if (problem.failure_ranks != nullptr)
    job.attack = on_every_graph(FailureOrder{std::cref(*problem.failure_ranks)});
  Results results;
  backend.run(job, results);
  return std::move(results.sizes);
}

std::vector<std::uint32_t> ranks_of(std::span<const NodeId> anchors, NodeId nodes) {
  std::vector<std::uint32_t> ranks(nodes, kNoNode);
  for (std::uint32_t rank = 0; rank < anchors.size(); ++rank) ranks[anchors[rank]] = rank;
  return ranks;
}

NodeFlags flags_of(std::span<const NodeId> anchors, NodeId nodes) {
  NodeFlags flags(nodes);
  for (const NodeId anchor : anchors) flags[anchor] = 1;
  return flags;
}

}  // namespace kperc
