#include "src/graph/source.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/csr.hpp"
#include "kernels/reference/reference.hpp"
#include "kperc/error.hpp"
#include "src/graph/coreness.hpp"
#include "src/graph/fingerprint.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/order.hpp"
#include "src/graph/schemes.hpp"
#include "tests/options/settings_of.hpp"

namespace kperc {
namespace {

GraphSource source_from(const Parameters& parameters) {
  return source_of(settings_of("info", parameters));
}

std::string refusal_of(const Parameters& parameters) {
  try {
    const GraphSource source = source_from(parameters);
    for (const NodeId nodes : source.sizes()) EXPECT_FALSE(source.densities(nodes).empty());
  } catch (const UsageError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(GraphSource, NamesTheCauseOfEachRefusal) {
  const std::vector<std::pair<Parameters, std::string>> cases{
      {{}, "no graph"},
      {{.graph = "a.txt", .model = "er"}, "--graph and --model"},
      {{.model = "ba"}, "unknown model 'ba'"},
      {{.model = "er"}, "needs -c"},
      {{.model = "er", .c = {3}, .gamma = 3}, "--gamma does not apply"},
      {{.graph = "a.txt", .c = {3}}, "-c does not apply"},
      {{.graph = "a.txt", .instances = 2}, "--instances needs a generated"},
      {{.graph = "a.txt", .nodes = {5, 6}}, "-N takes a list only"},
      {{.graph = "-", .reinforced = "-"}, "both read standard input"},
      {{.model = "er", .c = {3}, .instances = 0}, "at least 1"},
      {{.model = "er", .nodes = {0}, .c = {3}}, "-N must be"},
      {{.model = "er", .c = {-1}}, "-c must be"},
      {{.model = "er", .c = {NAN}}, "-c must be"},
      {{.model = "er", .nodes = {100, 10}, .c = {2, 9.5}}, "more links than there are pairs"},
      {{.model = "er", .nodes = {1'000'000'000}, .c = {10}}, "the limit is"},
      {{.model = "er", .c = {3}, .layers = 0}, "--layers must be between 1 and 32768"},
      {{.model = "er", .nodes = {100'000'000}, .c = {10}, .layers = 5}, "the limit is"},
      {{.graph = "a.txt", .layers = 2}, "needs --model"},
      {{.model = "rr", .degree = 4, .directed = true}, "no other model"},
      {{.model = "rr", .c = {3}, .degree = 4}, "--rho times --degree"},
      {{.model = "rr", .nodes = {11}, .degree = 3}, "odd degree sum"},
      {{.model = "rr", .nodes = {10}, .degree = 10}, "at most 9 neighbours"},
      {{.model = "rr", .rho = {1.1}, .degree = 4}, "--rho must be"},
      {{.model = "static", .c = {3}, .gamma = 2}, "above 2"},
      {{.model = "static", .c = {3}, .gamma = NAN}, "--gamma must be"},
      {{.model = "sf", .gamma = 3}, "needs --kmin"},
      {{.model = "sf", .gamma = 3, .kmin = 5, .kmax = 4}, "below --kmin"},
      {{.model = "sf", .nodes = {100}, .gamma = 3, .kmin = 11}, "default --kmax"},
      {{.model = "sf", .nodes = {100}, .gamma = 3, .kmin = 2, .kmax = 100}, "at most 99"},
      {{.model = "sf", .nodes = {11}, .gamma = 3, .kmin = 3}, "odd degree sum"},
      {{.model = "sf", .nodes = {1000}, .gamma = 1, .kmin = 1, .kmax = 999}, "not graphical"},
  };
  for (const auto& [parameters, cause] : cases) {
    const std::string message = refusal_of(parameters);
    EXPECT_NE(message.find(cause), std::string::npos) << message << " lacks " << cause;
  }
}

TEST(GraphSource, TheoryMayIgnoreTheSizeAndScanTheDensity) {
  EXPECT_EQ(source_from({.model = "er", .c = {1e6}}).mean_degrees()[0], 1e6);
  EXPECT_TRUE(source_of(settings_of("phase", {.model = "er", .K = {3}, .along = "c"}))
                  .mean_degrees()
                  .empty());
}

TEST(GraphSource, APointAloneIsThePrefixThatASweepUses) {
  for (const Parameters& sweep : std::vector<Parameters>{
           {.model = "er", .nodes = {60}, .c = {3, 40, 0, 7.3}},
           {.model = "static", .nodes = {60}, .c = {3, 40, 0, 7.3}, .gamma = 2.5},
           {.model = "rr", .nodes = {60}, .rho = {0.3, 1, 0, 0.07}, .degree = 10}}) {
    const GraphSource source = source_from(sweep);
    const auto whole = source.graph(60, 2);
    const std::vector<Density> densities = source.densities(60);
    ASSERT_EQ(densities.size(), 4U);
    for (std::size_t index = 0; index < densities.size(); ++index) {
      Parameters alone = sweep;
      std::vector<double>& axis = alone.c.empty() ? alone.rho : alone.c;
      axis = {axis[index]};
      EXPECT_EQ(densities[index].links, std::lround(densities[index].c * 30));
      EXPECT_TRUE(std::ranges::equal(source_from(alone).graph(60, 2)->links,
                                     link_prefix(*whole, densities[index].links)));
    }
  }
}

TEST(GraphSource, DilutionGivesBinomialDegrees) {
  const GraphSource source =
      source_from({.model = "rr", .nodes = {40000}, .rho = {0.5}, .degree = 4});
  const std::vector<double> expected{2500, 10000, 15000, 10000, 2500};
  for (const auto& [degree, count] : source.degree_counts(40000)) {
    EXPECT_NEAR(count, expected.at(degree), 4 * std::sqrt(expected.at(degree)));
  }
}

TEST(GraphSource, ScaleFreeTheorySeesTheInstancesOwnDegrees) {
  const GraphSource source = source_from({.model = "sf", .nodes = {1000}, .gamma = 2.2, .kmin = 2});
  const auto graph = source.graph(1000, 0);
  const std::vector<std::uint32_t> degrees = count_degrees(1000, graph->links);
  for (const auto& [degree, count] : source.degree_counts(1000)) {
    EXPECT_EQ(std::ranges::count(degrees, degree), count);
    EXPECT_TRUE(degree >= 2 && degree <= 31);
  }
  EXPECT_EQ(source.densities(1000)[0].c, static_cast<double>(graph->links.size()) / 500);
}

// Users' results and checkpoints depend on these: never update them to follow the code.
TEST(GraphSource, GraphsAndFingerprintsNeverChange) {
  struct Golden {
    Parameters parameters;
    std::uint64_t graph;
    std::uint64_t source;
  };
  const std::vector<Golden> cases{
      {{.model = "er", .nodes = {70000}, .c = {3}}, 0x851439e6078c941d, 0x1a7f8ba477a6fd5f},
      {{.model = "er", .nodes = {50}, .c = {40}, .seed = 1ULL << 40},
       0x9aa69662f24ac7de,
       0x56f55619910415b2},
      {{.model = "static", .nodes = {70000}, .c = {3}, .gamma = 2.3},
       0xde23dd466e6ef9e6,
       0xc594b8ef14b0ed49},
      {{.model = "static", .nodes = {50}, .c = {40}, .gamma = 2.3},
       0xca97f67e65ed6969,
       0xc3f936fe5e89a7a6},
      {{.model = "rr", .nodes = {1000}, .rho = {0.7}, .degree = 10},
       0x2b64973a388e63af,
       0x4ac5f8c7fb3e524c},
      {{.model = "rr", .nodes = {50}, .degree = 40}, 0xcac443f12a8de2fe, 0xbd3a63f3f019a2c3},
      {{.model = "sf", .nodes = {5000}, .gamma = 2.5, .kmin = 2},
       0xc206281f4f98d4bb,
       0xdc171a0d407067a2},
      {{.model = "sf", .nodes = {500}, .gamma = 1.8, .kmin = 1, .kmax = 499},
       0xb6e5fbdb5ee11254,
       0xb569a94c7f205618},
      {{.degrees = KPERC_FIXTURES_DIR "/graph/threshold_degrees.csv", .nodes = {60}},
       0xf60a575c6876d1d3,
       0x343ea42300a61cd0},
      {{.degrees = KPERC_FIXTURES_DIR "/graph/threshold_degrees.csv", .nodes = {1001}},
       0x5b95fb271f53da2a,
       0xb49b5b9197a0fa2b},
  };
  for (const Golden& golden : cases) {
    const GraphSource source = source_from(golden.parameters);
    EXPECT_EQ(fingerprint_of(*source.graph(source.sizes()[0], 1)), golden.graph);
    EXPECT_EQ(source.fingerprint(), golden.source);
  }
}

TEST(Schemes, CorenessIsTheHighestCoreThatHoldsANode) {
  const Graph graph = static_model(300, 2.2, 900, {4});
  const Csr csr = build_csr(graph.nodes, graph.links);
  const std::vector<std::uint32_t> shells = coreness(csr);
  const reference::Configuration intact{std::vector<bool>(300), std::vector<bool>(300)};
  for (std::uint32_t k = 0; k < 15; ++k) {
    const std::vector<bool> in_core = reference::percolate(csr, k, intact).in_core;
    for (NodeId node = 0; node < 300; ++node) ASSERT_EQ(in_core[node], shells[node] >= k);
  }
}

TEST(Schemes, RanksFollowTheScoreOfThePrefixAndTheSeedBreaksTies) {
  const Graph graph = erdos_renyi(200, 900, {1});
  const Csr sparse = build_csr(200, link_prefix(graph, 300));
  for (const auto& [score, scores] :
       {std::pair(&kDegreeOrder, count_degrees(200, link_prefix(graph, 300))),
        std::pair(&kCorenessOrder, coreness(sparse))}) {
    const std::vector<std::uint32_t> ranks =
        reinforcement_ranks(scheme_by(*score), graph, {.links = 300}, {}, {1});
    std::vector<std::uint32_t> by_rank(200, kNoNode);
    for (NodeId node = 0; node < 200; ++node) by_rank.at(ranks[node]) = scores[node];
    EXPECT_EQ(std::ranges::count(by_rank, kNoNode), 0);
    EXPECT_TRUE(std::is_sorted(by_rank.rbegin(), by_rank.rend()));
    EXPECT_NE(ranks, reinforcement_ranks(scheme_by(*score), graph, {.links = 300}, {}, {2}));
  }
}

TEST(Schemes, TiesAndFingerprintsNeverChange) {
  const Graph path{6, {{0, 1}, {1, 2}, {2, 3}, {3, 4}, {4, 5}}};
  EXPECT_EQ(reinforcement_ranks(scheme_by(kDegreeOrder), path, {}, {}, {1}),
            (std::vector<std::uint32_t>{4, 2, 1, 3, 0, 5}));
  EXPECT_EQ(fingerprint_of(Scheme{SchemeKind::kRanked, "ranked:a", {2, 1}}), 0xd62a7f6e291fef64U);
  EXPECT_EQ(fingerprint_of(Scheme{SchemeKind::kFixed, "fixed:a", {2, 1}}),
            fingerprint_of(Scheme{SchemeKind::kFixed, "fixed:b", {1, 2}}));
}

TEST(Schemes, LevelsRoundHalvesUpAsDecimalsWould) {
  const Scheme degree = scheme_by(kDegreeOrder);
  for (NodeId nodes = 1; nodes < 120; ++nodes) {
    for (unsigned percent = 0; percent <= 100; ++percent) {
      const double fraction = percent / 100.0;
      ASSERT_EQ(reinforced_level(degree, Sampling::kBernoulli, fraction, nodes),
                (percent * nodes + 50) / 100);
      ASSERT_EQ(nodes - spared_level(Sampling::kExact, fraction, nodes),
                ((100 - percent) * nodes + 50) / 100);
    }
  }
  EXPECT_EQ(reinforced_level({}, Sampling::kBernoulli, 0.25, 10), kCertain / 4);
  EXPECT_EQ(reinforced_level({}, Sampling::kExact, 0.25, 10), 3U);
}

}  // namespace
}  // namespace kperc
