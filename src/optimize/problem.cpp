#include "src/optimize/problem.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

#include "src/graph/attacks.hpp"

namespace kperc {

std::vector<std::uint32_t> needs_of(const AnchorProblem& problem) {
  return fixed_needs(problem.needs, {.k = problem.k, .share = problem.share}, *problem.graph);
}

double mean_p(const AnchorProblem& problem) {
  return std::accumulate(problem.p.begin(), problem.p.end(), 0.0) /
         static_cast<double>(problem.p.size());
}

// A look uses only the first lanes of a word, so each word starts one value further on.
double p_of(const AnchorProblem& problem, std::uint64_t realization) {
  const std::uint64_t turn = realization / kWordLanes + realization % kWordLanes;
  return problem.p[turn % problem.p.size()];
}

bool is_certain(const AnchorProblem& problem) {
  const double p = problem.p.front();
  return problem.p.size() == 1 && (p == 0 || p == 1 || problem.attack.kind == SchemeKind::kRanked);
}

double failure_work(const AnchorProblem& problem) {
  if (problem.failure_ranks == nullptr) return 0;
  return (is_drawn(problem.attack) ? 60.0 : 12.0) * problem.nodes;
}

// These only guide the search, so Bernoulli draws stand in for exact sampling too.
std::vector<std::uint32_t> spared_lanes(const AnchorProblem& problem, std::uint64_t word,
                                        unsigned lanes) {
  const auto level_in = [&](unsigned lane) {
    return spared_level(problem.attack, Sampling::kBernoulli,
                        p_of(problem, word * kWordLanes + lane), problem.nodes);
  };
  std::vector<std::uint32_t> spared(problem.nodes);
  if (problem.failure_ranks == nullptr) {
    std::map<std::uint64_t, std::uint32_t> lanes_at;
    for (unsigned lane = 0; lane < lanes; ++lane) lanes_at[level_in(lane)] |= 1U << lane;
    for (const auto& [level, bits] : lanes_at) {
      for (NodeId node = 0; node < problem.nodes; ++node)
        spared[node] |= draws_below(problem.stream, Purpose::kFailure, node, word, level, bits);
    }
    return spared;
  }
  std::vector<std::uint32_t> ranks(problem.nodes);
  for (unsigned lane = 0; lane < lanes; ++lane) {
    (*problem.failure_ranks)(word * kWordLanes + lane, ranks);
    const std::uint64_t level = level_in(lane);
    for (NodeId node = 0; node < problem.nodes; ++node) {
      spared[node] |= std::uint32_t{ranks[node] < level} << lane;
    }
  }
  return spared;
}

double failure_chance(const AnchorProblem& problem, std::uint32_t spared, unsigned lanes) {
  return 1 -
         (problem.failure_ranks == nullptr ? mean_p(problem) : 1.0 * std::popcount(spared) / lanes);
}

std::vector<double> run_trial(Backend& backend, const AnchorProblem& problem, const Trial& trial) {
  std::vector<Point> points;
  const auto add_set = [&](NodeId count, NodeId extra) {
    for (const double p : problem.p) {
      points.push_back({.k = problem.k,
                        .spared = spared_level(problem.attack, problem.sampling, p, problem.nodes),
                        .reinforced = count,
                        .anchor = extra,
                        .share = problem.share});
    }
  };
  for (const NodeId extra : trial.extras) add_set(trial.counts[0], extra);
  if (points.empty()) {
    for (const NodeId count : trial.counts) add_set(count, kNoNode);
  }
  Job job{.network = one_graph(problem.graph),
          .stream = problem.stream,
          .needs = problem.needs,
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
  std::vector<double> means(results.sizes.size() / problem.p.size());
  const auto size = problem.objective == Objective::kGiant ? &Sizes::giant : &Sizes::core;
  for (std::size_t point = 0; point < points.size(); ++point) {
    for (std::size_t index = 0; index < trial.realizations; ++index) {
      means[point / problem.p.size() * trial.realizations + index] +=
          results.sizes[point * trial.realizations + index].*size;
    }
  }
  for (double& mean : means) mean /= static_cast<double>(problem.p.size());
  return means;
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
