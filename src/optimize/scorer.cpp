#include "src/optimize/scorer.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace kperc {
namespace {

constexpr std::uint64_t kMostScored = 1 << 16;

// A gain is local, so its noise does not grow with the graph, while the cost of a realization does.
std::uint32_t scored_realizations(const AnchorProblem& problem, std::size_t graph_size) {
  if (is_certain(problem)) return 1;
  const bool dear = graph_size > 100'000 || failure_work(problem) > 0;
  const std::uint64_t eighths = graph_size <= 100 ? 64 : dear ? 1 : 16;
  const std::uint64_t wanted =
      (std::min(problem.realizations, kMostScored) * eighths + 7) / 8 / problem.p.size();
  // A narrower batch would save next to nothing.
  return std::max<std::uint64_t>(wanted, dear ? 64 : 256);
}

}  // namespace

Scorer::Scorer(Backend& backend, const AnchorProblem& problem, std::size_t graph_size,
               Effort& effort)
    : backend_(backend),
      problem_(problem),
      effort_(effort),
      realizations_(scored_realizations(problem, graph_size)),
      set_work_(static_cast<double>(graph_size * problem.p.size()) * (40 + realizations_ / 4.0) +
                realizations_ * failure_work(problem)) {}

std::vector<double> Scorer::mean_giants(const Anchors& anchors, Trial trial) {
  effort_.throw_if_over();
  const std::vector<std::uint32_t> ranks = ranks_of(anchors, problem_.nodes);
  trial.ranks = ranks;
  trial.first_realization = kFirstSearchRealization;
  trial.realizations = realizations_;
  trial.stop = effort_.observer().stop;
  const std::vector<double> sizes = run_trial(backend_, problem_, trial);
  std::vector<double> means(sizes.size() / realizations_);
  for (std::size_t index = 0; index < sizes.size(); ++index) {
    means[index / realizations_] += sizes[index];
  }
  for (double& mean : means) mean /= realizations_;
  effort_.spend(set_work_ * static_cast<double>(means.size()));
  return means;
}

std::vector<double> Scorer::score_prefixes(const Anchors& anchors, std::span<const NodeId> counts) {
  return mean_giants(anchors, {.counts = counts});
}

std::vector<double> Scorer::score_with(const Anchors& anchors, std::span<const NodeId> extras) {
  const auto count = static_cast<NodeId>(anchors.size());
  return mean_giants(anchors, {.counts = {&count, 1}, .extras = extras});
}

ScoredSet Scorer::offer(Anchors anchors) {
  const double score = score_prefixes(anchors, {&problem_.budget, 1}).front();
  ScoredSet set{std::move(anchors), score};
  if (score > best_.score) {
    best_ = set;
    const auto& status = effort_.observer().status;
    if (status)
      status(fmt::format("best {} {:.6f}", symbol_of(problem_.objective), score / problem_.nodes));
  }
  return set;
}

}  // namespace kperc
