#include "src/tally/statistics.hpp"

#include <array>
#include <cmath>

#include "kernels/reference/reference.hpp"
#include "tests/run/support.hpp"

namespace kperc::ensemble_tests {
namespace {

double number_in(const std::optional<double>& value) { return value.value_or(std::nan("")); }

TEST(Statistics, MatchTheTextbook) {
  Moments moments;
  for (const int value : {2, 4, 4, 4, 5, 5, 7, 9}) moments.add(value);
  const Estimate found = estimate(moments, 8, 10);
  EXPECT_DOUBLE_EQ(number_in(found.mean), 0.5);
  EXPECT_DOUBLE_EQ(number_in(found.sd), std::sqrt(32.0 / 7) / 10);
  EXPECT_DOUBLE_EQ(number_in(found.se), std::sqrt(4.0 / 7) / 10);
}

TEST(Statistics, WhatNeedsMoreValuesDoesNotExist) {
  EXPECT_FALSE(estimate({}, 0, 10).mean);
  const Estimate one = estimate({3, 9}, 1, 10);
  EXPECT_EQ(one.mean, 0.3);
  EXPECT_FALSE(one.sd || one.se);
  EXPECT_FALSE(error_between(std::array{Group{30, 10}}, 10));
}

TEST(Statistics, OneNodeShowsInATrillionRealizationsOfTheLargestGraph) {
  const std::uint64_t count = 1'000'000'000'000;
  const Int128 nodes = kMaxNodes;
  Moments moments{(count - 1) * nodes, (count - 1) * nodes * nodes};
  EXPECT_EQ(estimate(moments, count - 1, kMaxNodes).sd, 0.0);
  moments.add(kMaxNodes - 1);
  EXPECT_DOUBLE_EQ(number_in(estimate(moments, count, kMaxNodes).sd), 1e-6 / kMaxNodes);
  const std::array groups{Group{count * nodes, count}, Group{count * nodes - 1, count}};
  EXPECT_DOUBLE_EQ(number_in(error_between(groups, kMaxNodes)), 0.5e-12 / kMaxNodes);
}

TEST(Statistics, ErrorBetweenEqualGroupsIsThatOfTheirMeans) {
  const std::array groups{Group{10, 10}, Group{20, 10}, Group{60, 10}};
  EXPECT_DOUBLE_EQ(number_in(error_between(groups, 100)), std::sqrt(7.0 / 3) / 100);
}

TEST(Statistics, MeansAgreeWithExactEnumeration) {
  const Graph graph{7, {{0, 1}, {0, 2}, {1, 2}, {2, 3}, {3, 4}, {3, 5}, {4, 5}, {4, 6}, {5, 6}}};
  const Csr csr = build_csr(graph.nodes, graph.links);
  const double p = 0.7;
  const double q = 0.2;
  std::array<double, 3> exact{};
  for (unsigned states = 0; states < 1U << 14; ++states) {
    reference::Configuration configuration;
    double chance = 1;
    for (unsigned node = 0; node < 7; ++node) {
      configuration.reinforced.push_back((states >> node & 1) != 0);
      configuration.failed.push_back((states >> (node + 7) & 1) != 0);
      chance *=
          (configuration.reinforced[node] ? q : 1 - q) * (configuration.failed[node] ? 1 - p : p);
    }
    const Sizes sizes = reference::percolate(csr, 2, configuration).sizes;
    exact[0] += chance * sizes.core / 7;
    exact[1] += chance * sizes.giant / 7;
    exact[2] += chance * sizes.second / 7;
  }
  auto edges = std::make_shared<EdgeList>();
  for (const Link& link : graph.links) edges->links.emplace_back(link.u, link.v);
  const EnsembleResult found = run_job({.edges = edges,
                                        .K = {2},
                                        .p = {p},
                                        .q = {q},
                                        .realizations = 200'000,
                                        .second = true,
                                        .backend = "cpu",
                                        .threads = 1});
  const std::array estimates{found.points[0].n, found.points[0].ng, found.further[0]};
  for (std::size_t index = 0; index < exact.size(); ++index) {
    EXPECT_LT(number_in(estimates[index].se), 1e-3);
    EXPECT_NEAR(number_in(estimates[index].mean), exact[index], 4 * number_in(estimates[index].se));
  }
}

// Graphs this small differ far more than realizations do, so an error that pooled all realizations
// would be much too small.
TEST(Statistics, ErrorsCoverTheMeanOverGraphs) {
  Parameters job = small_job();
  job.c = {3.4};
  job.K = {3};
  job.p = {0.99};
  job.q = {0.15};
  job.realizations = 32;
  job.instances = 16;
  constexpr int kRuns = 200;
  std::vector<Estimate> runs;
  double truth = 0;
  for (job.seed = 1; job.seed <= kRuns; ++job.seed) {
    truth += number_in(runs.emplace_back(run_job(job).points[0].ng).mean) / kRuns;
  }
  // Student's t for 95% at 15 degrees of freedom.
  constexpr double kQuantile = 2.131;
  int covered = 0;
  int covered_if_pooled = 0;
  for (const Estimate& run : runs) {
    const double miss = std::abs(number_in(run.mean) - truth);
    covered += miss < kQuantile * number_in(run.se) ? 1 : 0;
    covered_if_pooled += miss < kQuantile * number_in(run.sd) / std::sqrt(32 * 16) ? 1 : 0;
  }
  // 190 are expected, give or take 3.1.
  EXPECT_THAT(covered, ::testing::AllOf(::testing::Ge(181), ::testing::Le(198)));
  EXPECT_LT(covered_if_pooled, 150);
}

}  // namespace
}  // namespace kperc::ensemble_tests
