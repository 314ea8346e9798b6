#include "src/graph/generators.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "kernels/csr.hpp"
#include "kperc/error.hpp"
#include "src/graph/degrees.hpp"
#include "src/graph/link_set.hpp"
#include "src/graph/portable_math.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {
namespace {

using Degrees = std::vector<std::uint32_t>;

bool is_simple(const Graph& graph) {
  std::vector<std::uint64_t> keys;
  for (const Link& link : graph.links) {
    if (link.u >= link.v || link.v >= graph.nodes) return false;
    keys.push_back(std::uint64_t{link.u} << 32 | link.v);
  }
  std::sort(keys.begin(), keys.end());
  return std::adjacent_find(keys.begin(), keys.end()) == keys.end();
}

bool is_prefix(const Graph& part, const Graph& whole) {
  return std::equal(part.links.begin(), part.links.end(), whole.links.begin());
}

void expect_realized(const Degrees& degrees, std::uint64_t seed) {
  const Graph graph = configuration_model(degrees, {seed});
  ASSERT_TRUE(is_simple(graph));
  ASSERT_EQ(count_degrees(graph.nodes, graph.links), degrees);
}

// One bit for each pair of a graph with at most 8 nodes.
std::uint64_t mask_of(const Graph& graph) {
  std::uint64_t mask = 0;
  for (const Link& link : graph.links) mask |= std::uint64_t{1} << (8 * link.u + link.v);
  return mask;
}

// Pearson's statistic must lie within five deviations of its mean.
void expect_frequencies(const std::map<std::uint64_t, int>& seen,
                        const std::map<std::uint64_t, double>& probabilities, int trials) {
  ASSERT_EQ(seen.size(), probabilities.size());
  double statistic = 0;
  for (const auto& [outcome, probability] : probabilities) {
    statistic += std::pow(seen.at(outcome) - trials * probability, 2) / (trials * probability);
  }
  const auto freedom = static_cast<double>(seen.size() - 1);
  EXPECT_LT(statistic, freedom + 5 * std::sqrt(2 * freedom));
}

TEST(PortableMath, AgreesWithTheCLibrary) {
  for (int step = 0; step < 200; ++step) {
    const double x = std::pow(1.11, step);
    EXPECT_NEAR(portable_log(x), std::log(x), 1e-14);
    EXPECT_NEAR(portable_log(1 / x), -std::log(x), 1e-14);
    for (const double exponent : {0.0, 0.37, 1.0, 2.5}) {
      EXPECT_NEAR(portable_inverse_power(x, exponent) / std::pow(x, -exponent), 1, 1e-13);
    }
  }
  EXPECT_EQ(portable_inverse_power(1, 1e300), 1);
  EXPECT_EQ(portable_inverse_power(2, 1e300), 0);
}

// Sets that expect too few links spill, and with many nodes the tags use all their bits.
TEST(LinkSet, BehavesLikeASet) {
  RandomSequence random({1}, Purpose::kLinks);
  for (const auto& [nodes, expected_links] :
       {std::pair(9U, 20U), {30U, 5U}, {30U, 200U}, {65536U, 0U}, {1U << 21, 100U}}) {
    LinkSet links(nodes, expected_links);
    std::set<std::pair<NodeId, NodeId>> expected;
    // Nodes that differ in one bit, or in a few.
    const auto node = [&] { return (nodes - 1) & ~(random.below(4) << random.below(21)); };
    for (int step = 0; step < 8000; ++step) {
      const Link link = nodes < 100 ? link_between(random.below(nodes), random.below(nodes))
                                    : link_between(node(), node());
      if (link.u == link.v) continue;
      ASSERT_EQ(links.contains(link), expected.contains({link.u, link.v})) << nodes;
      if (expected.erase({link.u, link.v}) == 1) {
        links.erase(links.place_of(link));
      } else {
        ASSERT_TRUE(links.insert(link));
        expected.insert({link.u, link.v});
      }
    }
  }
}

TEST(PairModels, AreSimpleAndNestedFromEmptyToComplete) {
  for (const NodeId nodes : {1, 2, 3, 7, 24}) {
    const std::uint64_t pairs = pairs_among(nodes);
    const Graph uniform = erdos_renyi(nodes, pairs, {5});
    const Graph weighted = static_model(nodes, 2.001, pairs, {5});
    ASSERT_TRUE(is_simple(uniform) && is_simple(weighted));
    for (std::uint64_t links = 0; links <= pairs; ++links) {
      const Graph sparse_uniform = erdos_renyi(nodes, links, {5});
      const Graph sparse_weighted = static_model(nodes, 2.001, links, {5});
      ASSERT_EQ(sparse_uniform.links.size(), links);
      ASSERT_EQ(sparse_weighted.links.size(), links);
      ASSERT_TRUE(is_prefix(sparse_uniform, uniform) && is_prefix(sparse_weighted, weighted));
    }
  }
}

// Of 5 nodes' links the first two are drawn and the third is chosen from the list of free pairs.
TEST(PairModels, DrawEachLinkInProportionToItsEndsWeights) {
  constexpr int kTrials = 20000;
  for (const double xi : {0.0, 0.8}) {
    std::map<std::uint64_t, double> rates;
    double total = 0;
    for (NodeId v = 1; v < 5; ++v) {
      for (NodeId u = 0; u < v; ++u) {
        total += rates[mask_of({5, {{u, v}}})] = std::pow((u + 1.0) * (v + 1.0), -xi);
      }
    }
    std::map<std::uint64_t, double> probabilities;
    for (const auto& [a, first] : rates) {
      for (const auto& [b, second] : rates) {
        for (const auto& [c, third] : rates) {
          if (a == b || a == c || b == c) continue;
          probabilities[a | b | c] +=
              first / total * second / (total - first) * third / (total - first - second);
        }
      }
    }
    std::map<std::uint64_t, int> seen;
    for (std::uint32_t instance = 0; instance < kTrials; ++instance) {
      const Stream stream{1, instance};
      ++seen[mask_of(xi == 0 ? erdos_renyi(5, 3, stream) : static_model(5, 1 + 1 / xi, 3, stream))];
    }
    expect_frequencies(seen, probabilities, kTrials);
  }
}

TEST(PairModels, ErdosRenyiHasPoissonDegreesBeyond16BitIds) {
  const Graph graph = erdos_renyi(100000, 150000, {2});
  ASSERT_TRUE(is_simple(graph));
  for (const auto& [degree, count] : tally_degrees(count_degrees(graph.nodes, graph.links))) {
    const double expected = 1e5 * std::exp(-3) * std::pow(3, degree) / std::tgamma(degree + 1);
    EXPECT_NEAR(count, expected, 4 * std::sqrt(expected) + 2) << degree;
  }
}

TEST(Degrees, GraphicalMeansThatSomeGraphHasThemAndEachIsRealized) {
  constexpr NodeId kNodes = 6;
  const Graph complete = erdos_renyi(kNodes, pairs_among(kNodes), {});
  std::set<Degrees> possible;
  for (unsigned subset = 0; subset < 1U << complete.links.size(); ++subset) {
    std::vector<Link> links;
    for (std::size_t bit = 0; bit < complete.links.size(); ++bit) {
      if ((subset >> bit & 1U) != 0) links.push_back(complete.links[bit]);
    }
    possible.insert(count_degrees(kNodes, links));
  }
  Degrees degrees(kNodes);
  for (unsigned code = 0; code < 7 * 7 * 7 * 7 * 7 * 7; ++code) {
    unsigned digits = code;
    for (std::uint32_t& degree : degrees) degree = std::exchange(digits, digits / 7) % 7;
    ASSERT_EQ(is_graphical(tally_degrees(degrees)), possible.contains(degrees));
  }
  std::uint64_t seed = 0;
  for (const Degrees& sequence : possible) expect_realized(sequence, ++seed);
}

TEST(ConfigurationModel, RealizesRegularGraphsOfEveryDensity) {
  for (std::uint32_t degree = 0; degree < 40; ++degree)
    expect_realized(Degrees(40, degree), degree);
  expect_realized(Degrees(70000, 3), 1);
}

TEST(ConfigurationModel, RealizesSequencesThatOnlyOneGraphHas) {
  Degrees star(5001, 1);
  star[17] = 5000;
  expect_realized(star, 1);
  // A threshold graph: every third node is linked to all before it.
  Degrees threshold(240);
  for (NodeId v = 0; v < threshold.size(); v += 3) {
    for (NodeId u = 0; u < v; ++u) ++threshold[u];
    threshold[v] += v;
  }
  expect_realized(threshold, 1);
}

TEST(ConfigurationModel, RealizesHeavyTails) {
  for (std::uint32_t instance = 0; instance < 20; ++instance) {
    expect_realized(draw_degrees({1.9, 1, 1999}, 2000, {3, instance}), instance);
  }
}

// Short cycles of a uniform k-regular graph are Poisson, with (k - 1)^3 / 6 triangles.
TEST(ConfigurationModel, RepairLeavesAsManyTrianglesAsAUniformGraphHas) {
  constexpr int kTrials = 300;
  double corners = 0;
  for (std::uint32_t instance = 0; instance < kTrials; ++instance) {
    const Graph graph = configuration_model(Degrees(200, 4), {1, instance});
    const Csr csr = build_csr(graph.nodes, graph.links);
    for (const Link& link : graph.links) {
      for (const NodeId third : csr.neighbours(link.u)) {
        corners += static_cast<double>(std::ranges::count(csr.neighbours(link.v), third));
      }
    }
  }
  EXPECT_NEAR(corners / 3 / kTrials, 4.5, 4 * std::sqrt(4.5 / kTrials));
}

TEST(Degrees, FollowThePowerLaw) {
  constexpr int kNodes = 100000;
  std::map<std::uint64_t, double> probabilities;
  double total = 0;
  for (int degree = 3; degree <= 40; ++degree) total += std::pow(degree, -2.5);
  for (int degree = 3; degree <= 40; ++degree)
    probabilities[degree] = std::pow(degree, -2.5) / total;
  std::map<std::uint64_t, int> seen;
  for (const std::uint32_t degree : draw_degrees({2.5, 3, 40}, kNodes, {1})) ++seen[degree];
  expect_frequencies(seen, probabilities, kNodes);
}

TEST(Degrees, ASteepLawStillGetsAnEvenSum) {
  EXPECT_EQ(tally_degrees(draw_degrees({1e6, 3, 9}, 101, {1})), (DegreeCounts{{3, 100}, {4, 1}}));
}

TEST(Degrees, AHistogramIsKeptAtItsOwnSizeAndScaledAtOthers) {
  const DegreeCounts counts{{0, 1}, {1, 4}, {2, 1}, {4, 1}};
  EXPECT_EQ(apportion_degrees(counts, 7), counts);
  EXPECT_EQ(apportion_degrees(counts, 70), (DegreeCounts{{0, 10}, {1, 40}, {2, 10}, {4, 10}}));
  EXPECT_EQ(apportion_degrees({{2, 0.75}, {5, 0.25}}, 100), (DegreeCounts{{2, 74}, {5, 26}}));
}

TEST(Generators, StopWhenAsked) {
  const std::atomic<bool> stop = true;
  EXPECT_THROW(erdos_renyi(100, 200, {}, &stop), Interrupted);
  EXPECT_THROW(configuration_model(Degrees(100, 4), {}, &stop), Interrupted);
}

}  // namespace
}  // namespace kperc
