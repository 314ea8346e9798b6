#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <set>

#include "kernels/reference/reference.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/optimize/combine.hpp"
#include "src/optimize/connected_set.hpp"
#include "src/optimize/pruned_realization.hpp"
#include "src/optimize/search.hpp"

namespace kperc {
namespace {

Anchors search(const Graph& graph, AnchorProblem problem, Anchors rival = {}) {
  const auto backend = make_cpu_backend({.threads = 1});
  problem.graph = std::make_shared<const Graph>(graph);
  problem.nodes = graph.nodes;
  if (rival.empty()) {
    rival.resize(problem.budget);
    std::iota(rival.begin(), rival.end(), 0);
  }
  return search_anchors(build_csr(graph.nodes, graph.links), *backend, {problem, {rival}});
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
    for (unsigned failed = 0; failed < (problem.p[0] < 1 ? sets : 1); ++failed) {
      if ((failed & anchors) != 0) continue;
      for (NodeId node = 0; node < graph.nodes; ++node) {
        state.reinforced[node] = (anchors >> node & 1U) != 0;
        state.failed[node] = (failed >> node & 1U) != 0;
      }
      const int failures = std::popcount(failed);
      means[anchors] += std::pow(1 - problem.p[0], failures) *
                        std::pow(problem.p[0], graph.nodes - problem.budget - failures) *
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

TEST(PrunedRealization, EachNodesPresenceIsThatOfTheReference) {
  for (std::uint32_t trial = 0; trial < 10; ++trial) {
    const std::uint32_t k = trial / 2;
    const Objective objective = trial % 2 == 0 ? Objective::kGiant : Objective::kCore;
    const Graph graph = static_model(60, 2.5, 50 + 30 * k, {k});
    const Csr csr = build_csr(graph.nodes, graph.links);
    const Anchors anchors{3, 9, 17, 22, 40, 41, 55};
    const auto spared = spared_lanes({.nodes = graph.nodes, .p = {0.7}}, 5, kWordLanes);
    const std::vector needs(graph.nodes, k);
    PrunedRealization realization(csr, needs, objective);
    for (unsigned lane = 0; lane < kWordLanes; lane += 2) {
      realization.prune(spared, lane, flags_of(anchors, graph.nodes));
      auto state =
          reference::sample({}, Instance({one_graph(std::make_shared<const Graph>(graph))}, 0),
                            {k, threshold_of(0.7)}, 5 * kWordLanes + lane);
      for (const NodeId anchor : anchors) state.reinforced[anchor] = true;
      for (NodeId node = 0; node < graph.nodes; ++node) {
        const auto giant_if = [&](bool reinforced, bool failed) {
          auto changed = state;
          changed.reinforced[node] = reinforced;
          changed.failed[node] = failed;
          const Sizes sizes = reference::percolate(csr, k, changed).sizes;
          return objective == Objective::kGiant ? sizes.giant : sizes.core;
        };
        const Presence presence = realization.presence_of(node);
        ASSERT_EQ(presence.gain, giant_if(true, true) - giant_if(false, true)) << k;
        ASSERT_EQ(presence.needs_anchor ? presence.gain : 0,
                  giant_if(true, true) - giant_if(false, false))
            << k;
      }
    }
  }
}

TEST(ConnectedSet, StaysConnectedAndCountsItsAnchors) {
  for (std::uint32_t k = 2; k <= 4; ++k) {
    const Graph network = erdos_renyi(200, 90 * k, {k});
    std::vector needs(200, k);
    needs[1] = needs[5] = needs[90] = kUnreachableNeed;
    const ContractedGraph graph = contract_core(build_csr(200, network.links), needs,
                                                k == 3 ? Objective::kCore : Objective::kGiant);
    ConnectedSet set(graph, heaviest_component(graph, NodeFlags(graph.nodes(), 1)));
    RandomSequence random({k}, Purpose::kAnnealing);
    std::set<std::int64_t> sizes;
    for (int sweep = 0; sweep < 200; ++sweep) {
      std::vector<std::uint16_t> noise(graph.nodes());
      for (std::uint16_t& value : noise) value = random.below(1024);
      set.sweep(3 * ConnectedSet::kUnit, ConnectedSet::kUnit, noise);
      if (sweep % 8 == 0) set.move_root(random.below(set.size()));
      ASSERT_EQ(heaviest_component(graph, set.members()), set.members());
      ASSERT_EQ(set.anchors(), std::ranges::count(anchors_of(graph, set.members()), 1));
      ASSERT_EQ(set.size(), std::inner_product(graph.weight.begin(), graph.weight.end(),
                                               set.members().begin(), 0U));
      sizes.insert(set.size());
    }
    EXPECT_GT(sizes.size(), 10U);
  }
}

TEST(Combine, TakesTheBestBranchesOfBothSets) {
  // Tails of 5, 1, 4 and 2 nodes on a triangle. An anchor at its end holds a whole tail.
  Graph network{3, {{0, 1}, {0, 2}, {1, 2}}};
  Anchors ends;
  for (const int length : {5, 1, 4, 2}) {
    for (int step = 0; step < length; ++step, ++network.nodes) {
      network.links.push_back({step == 0 ? 0 : network.nodes - 1, network.nodes});
    }
    ends.push_back(network.nodes - 1);
  }
  const auto graph =
      contract_core(build_csr(network.nodes, network.links), std::vector(network.nodes, 2U));
  const auto held = [&](NodeId a, NodeId b) {
    return giant_held_by(graph, flags_of(Anchors{graph.image[a], graph.image[b]}, graph.nodes()));
  };
  EXPECT_EQ(combine(graph, held(ends[0], ends[1]), held(ends[2], ends[3]).member, 2).size, 12);
}

TEST(Optimize, MatchesExhaustiveSearchUnderFailure) {
  for (std::uint32_t trial = 0; trial < 12; ++trial) {
    const AnchorProblem problem{
        .k = 2 + trial % 2, .p = {0.7}, .budget = 1 + trial % 3, .realizations = 1024};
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
TEST(Optimize, FindsTheOptimumWithoutTryingEverySet) {
  for (std::uint32_t trial = 0; trial < 40; ++trial) {
    const AnchorProblem problem{.k = 2 + trial % 2, .budget = 3, .realizations = 1};
    EXPECT_EQ(share_of_optimum(erdos_renyi(20, 18 + 12 * (trial % 2), {trial}), problem), 1)
        << trial;
  }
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
  const auto anchors = search(ladder, {.k = 3, .budget = 4, .realizations = 1}, {0, 1, 398, 399});
  EXPECT_EQ(intact_giant(ladder, 3, anchors), 400U);
}

TEST(Optimize, SpendsAnyBudgetOnDistinctNodes) {
  for (const auto& [nodes, budget] : {std::pair(1U, 1U), {5U, 5U}, {150U, 149U}, {300U, 200U}}) {
    for (const double p : {0.0, 0.6, 1.0}) {
      const auto anchors = search(erdos_renyi(nodes, nodes - 1, {}),
                                  {.k = 3, .p = {p}, .budget = budget, .realizations = 1});
      EXPECT_EQ(anchors.size(), budget);
      EXPECT_EQ(std::set(anchors.begin(), anchors.end()).size(), budget);
    }
  }
}

}  // namespace
}  // namespace kperc
