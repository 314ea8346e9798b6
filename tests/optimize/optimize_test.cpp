#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "kernels/reference/reference.hpp"
#include "src/graph/generators.hpp"
#include "src/optimize/search.hpp"
#include "src/optimize/shortlist.hpp"

namespace kperc {
namespace {

std::vector<NodeId> search(const Graph& graph, const AnchorProblem& problem,
                           const std::vector<std::vector<NodeId>>& rivals = {}) {
  const auto backend = make_cpu_backend({.threads = 1});
  backend->load(graph);
  return search_anchors(graph, *backend, problem, rivals);
}

std::uint32_t intact_giant(const Graph& graph, std::uint32_t k,
                           const std::vector<NodeId>& anchors) {
  reference::Configuration intact{std::vector<bool>(graph.nodes), std::vector<bool>(graph.nodes)};
  for (const NodeId anchor : anchors) intact.reinforced[anchor] = true;
  return reference::percolate(build_csr(graph.nodes, graph.links), k, intact).sizes.giant;
}

// The exact mean giant for every set of anchors with `budget` members, by the set's bits.
std::vector<double> exact_mean_giants(const Graph& graph, const AnchorProblem& problem) {
  const Csr csr = build_csr(graph.nodes, graph.links);
  const unsigned sets = 1U << graph.nodes;
  reference::Configuration state{std::vector<bool>(graph.nodes), std::vector<bool>(graph.nodes)};
  std::vector<double> means(sets);
  for (unsigned anchors = 0; anchors < sets; ++anchors) {
    if (std::popcount(anchors) != static_cast<int>(problem.budget)) continue;
    for (unsigned failed = 0; failed < (problem.p < 1 ? sets : 1); ++failed) {
      if ((failed & anchors) != 0) continue;
      for (NodeId node = 0; node < graph.nodes; ++node) {
        state.reinforced[node] = (anchors >> node & 1U) != 0;
        state.failed[node] = (failed >> node & 1U) != 0;
      }
      const int failures = std::popcount(failed);
      means[anchors] += std::pow(1 - problem.p, failures) *
                        std::pow(problem.p, graph.nodes - problem.budget - failures) *
                        reference::percolate(csr, problem.k, state).sizes.giant;
    }
  }
  return means;
}

double share_of_optimum(const Graph& graph, const AnchorProblem& problem) {
  const std::vector<double> means = exact_mean_giants(graph, problem);
  unsigned found = 0;
  for (const NodeId anchor : search(graph, problem)) found |= 1U << anchor;
  return means[found] / *std::max_element(means.begin(), means.end());
}

TEST(Shortlist, GainsEqualThoseOfTheReference) {
  for (std::uint32_t k = 0; k <= 4; ++k) {
    const Graph graph = static_model(60, 2.5, 40 + 35 * k, {k});
    const Csr csr = build_csr(graph.nodes, graph.links);
    const std::vector<NodeId> anchors{3, 40};
    const ShortlistJob job{.k = k, .spared = threshold_of(0.7), .anchors = anchors, .word = 5};
    std::vector<std::uint64_t> expected(graph.nodes);
    for (unsigned lane = 0; lane < kWordLanes; ++lane) {
      auto state = reference::sample(graph.nodes, {}, {k, job.spared}, 5 * kWordLanes + lane);
      for (const NodeId anchor : anchors) state.reinforced[anchor] = true;
      const std::uint32_t before = reference::percolate(csr, k, state).sizes.giant;
      for (NodeId node = 0; node < graph.nodes; ++node) {
        auto anchored = state;
        anchored.reinforced[node] = true;
        expected[node] += reference::percolate(csr, k, anchored).sizes.giant - before;
      }
    }
    EXPECT_EQ(quick_gains(csr, job), expected) << "K = " << k;
  }
}

TEST(Optimize, MatchesExhaustiveSearchUnderFailure) {
  for (std::uint32_t trial = 0; trial < 12; ++trial) {
    const AnchorProblem problem{
        .k = 2 + trial % 2, .p = 0.7, .budget = 1 + trial % 3, .realizations = 1024};
    EXPECT_GE(share_of_optimum(erdos_renyi(10, 13 + 5 * (trial % 2), {trial}), problem), 0.98)
        << trial;
  }
}

TEST(Optimize, MatchesExhaustiveSearchWithoutFailure) {
  for (std::uint32_t trial = 0; trial < 60; ++trial) {
    const AnchorProblem problem{.k = 2 + trial % 2, .budget = 1 + trial % 3, .realizations = 1};
    EXPECT_EQ(share_of_optimum(erdos_renyi(16, 14 + 10 * (trial % 2), {trial}), problem), 1)
        << trial;
  }
}

// These have too many sets to try them all, so the search itself is measured.
TEST(Optimize, ComesCloseToExhaustiveSearchBeyondIt) {
  int optimal = 0;
  double shares = 0;
  for (std::uint32_t trial = 0; trial < 40; ++trial) {
    const AnchorProblem problem{.k = 2 + trial % 2, .budget = 3, .realizations = 1};
    const double share = share_of_optimum(erdos_renyi(20, 18 + 12 * (trial % 2), {trial}), problem);
    optimal += share == 1 ? 1 : 0;
    shares += share;
  }
  RecordProperty("optimal", optimal);
  EXPECT_GE(optimal, 36);
  EXPECT_GE(shares / 40, 0.98);
}

// No single node changes anything but itself, and both ends together hold the whole path.
TEST(Optimize, FindsAPairThatOnlyHelpsTogether) {
  Graph path{100, {}};
  for (NodeId node = 1; node < 100; ++node) path.links.push_back({node - 1, node});
  EXPECT_EQ(intact_giant(path, 2, search(path, {.k = 2, .budget = 2, .realizations = 1})), 100U);
}

TEST(Optimize, NeverLosesToARival) {
  // A 2-by-200 ladder has no 3-core until all four corners are held.
  Graph ladder{400, {}};
  for (NodeId node = 0; node < 400; ++node) {
    if (node % 2 == 1) ladder.links.push_back({node - 1, node});
    if (node >= 2) ladder.links.push_back({node - 2, node});
  }
  const auto anchors = search(ladder, {.k = 3, .budget = 4, .realizations = 1}, {{0, 1, 398, 399}});
  EXPECT_EQ(intact_giant(ladder, 3, anchors), 400U);
}

TEST(Optimize, SpendsAnyBudgetOnDistinctNodes) {
  for (const auto& [nodes, budget] : {std::pair(1U, 1U), {5U, 5U}, {150U, 149U}, {1300U, 1200U}}) {
    const auto anchors =
        search(erdos_renyi(nodes, nodes - 1, {}), {.k = 3, .budget = budget, .realizations = 1});
    EXPECT_EQ(anchors.size(), budget);
    EXPECT_EQ(std::set(anchors.begin(), anchors.end()).size(), budget);
  }
}

}  // namespace
}  // namespace kperc
