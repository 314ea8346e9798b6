#include "tests/kernels/backend_properties.hpp"

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

#include "kperc/error.hpp"

namespace kperc::test {

Point point_at(std::uint32_t k, double p, double q) {
  return {.k = k, .spared = threshold_of(p), .reinforced = threshold_of(q)};
}

Graph random_graph(NodeId nodes, double mean_degree, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto links = static_cast<std::size_t>(std::min(mean_degree, nodes - 1.0) * nodes / 2);
  std::set<std::pair<NodeId, NodeId>> seen;
  Graph graph{nodes, {}};
  while (graph.links.size() < links) {
    const auto u = static_cast<NodeId>(random() % nodes);
    const auto v = static_cast<NodeId>(random() % nodes);
    if (u < v && seen.emplace(u, v).second) graph.links.push_back({u, v});
  }
  return graph;
}

Graph star_graph(NodeId leaves) {
  Graph graph{leaves + 1, {}};
  for (NodeId leaf = 0; leaf < leaves; ++leaf) graph.links.push_back({leaf, leaves});
  return graph;
}

Graph path_graph(NodeId nodes) {
  Graph graph{nodes, {}};
  for (NodeId node = 1; node < nodes; ++node) graph.links.push_back({node - 1, node});
  return graph;
}

Graph lattice_graph(NodeId side) {
  Graph graph{side * side, {}};
  for (NodeId node = 0; node < graph.nodes; ++node) {
    if (node % side + 1 < side) graph.links.push_back({node, node + 1});
    if (node + side < graph.nodes) graph.links.push_back({node, node + side});
  }
  return graph;
}

Graph complete_graph(NodeId nodes) {
  Graph graph{nodes, {}};
  for (NodeId v = 0; v < nodes; ++v) {
    for (NodeId u = 0; u < v; ++u) graph.links.push_back({u, v});
  }
  return graph;
}

Graph side_by_side(Graph left, const Graph& right) {
  for (const Link& link : right.links) {
    left.links.push_back({link.u + left.nodes, link.v + left.nodes});
  }
  left.nodes += right.nodes;
  return left;
}

Instances network_of(const Graph& graph) { return one_graph(std::make_shared<const Graph>(graph)); }

void prepare_graph(Backend& backend, const Job& job) {
  run_job(backend, {{.spared = 0}}, {.network = job.network, .realizations = 32});
  backend.take_profile();
}

std::vector<Sizes> run_job(Backend& backend, const std::vector<Point>& points, Job job) {
  job.points = points;
  Results results;
  backend.run(job, results);
  return results.sizes;
}

::testing::AssertionResult matches_reference(const Graph& graph, const std::vector<Point>& points,
                                             Job job, const std::vector<Sizes>& sizes) {
  job.network = network_of(graph);
  const std::vector<Sizes> expected = run_job(*make_reference_backend({}), points, job);
  if (sizes.size() != expected.size()) return ::testing::AssertionFailure() << "too few sizes";
  const auto [want, got] = std::mismatch(expected.begin(), expected.end(), sizes.begin());
  if (want == expected.end()) return ::testing::AssertionSuccess();
  const auto index = static_cast<std::size_t>(want - expected.begin());
  const Point& point = points[index / job.realizations];
  return ::testing::AssertionFailure()
         << graph.nodes << " nodes, point " << index / job.realizations << " (K " << point.k
         << ", spared " << point.spared << ", reinforced " << point.reinforced << "), realization "
         << index % job.realizations << " of " << job.realizations << ": core, giant, second are "
         << got->core << ", " << got->giant << ", " << got->second << " but should be "
         << want->core << ", " << want->giant << ", " << want->second;
}

void BackendProperties::SetUp() {
  backend_ = GetParam().make();
  if (!backend_) GTEST_SKIP() << GetParam().name << " is not available on this machine";
}

void BackendProperties::expect_reference(const Graph& graph, const std::vector<Point>& points,
                                         Job job) {
  job.network = network_of(graph);
  EXPECT_TRUE(matches_reference(graph, points, job, run_job(*backend_, points, job)));
}

namespace {

std::vector<Point> grid(const std::vector<std::uint32_t>& ks, const std::vector<double>& ps,
                        const std::vector<double>& qs) {
  std::vector<Point> points;
  for (const std::uint32_t k : ks) {
    for (const double p : ps) {
      for (const double q : qs) points.push_back(point_at(k, p, q));
    }
  }
  return points;
}

std::vector<double> zero_to_one(int steps) {
  std::vector<double> values;
  for (int step = 0; step <= steps; ++step) values.push_back(static_cast<double>(step) / steps);
  return values;
}

std::vector<std::uint32_t> shuffled_ranks(NodeId nodes, std::mt19937_64& random) {
  std::vector<std::uint32_t> ranks(nodes);
  std::iota(ranks.begin(), ranks.end(), 0);
  std::shuffle(ranks.begin(), ranks.end(), random);
  return ranks;
}

TEST_P(BackendProperties, GraphsWithoutLinks) {
  for (const NodeId nodes : {1U, 2U, 70U}) {
    expect_reference({nodes, {}}, grid({0, 1}, {0, 0.5, 1}, {0, 0.3}),
                     {.realizations = 33, .measures = {.second = nodes == 2}});
  }
}

TEST_P(BackendProperties, IsolatedNodesAndExtremeParameters) {
  const Graph graph = side_by_side({9, {}}, random_graph(60, 5, 1));
  expect_reference(graph, grid({0, 1, 3, 300, 0xffffffffU}, {0, 0.6, 1}, {0, 0.2, 1}),
                   {.realizations = 5});
}

TEST_P(BackendProperties, RealizationCountsAcrossWordsAndBatches) {
  const Graph graph = random_graph(50, 5, 2);
  for (const std::uint32_t count : {1U, 31U, 32U, 33U, 65U, 513U, 1025U}) {
    expect_reference(graph, {point_at(3, 0.7, 0.1)}, {.realizations = count});
  }
}

TEST_P(BackendProperties, NodeCountsAcrossWarpsAndBlocks) {
  for (const NodeId nodes : {3U, 31U, 32U, 33U, 63U, 64U, 65U, 255U, 256U, 257U, 513U, 1025U}) {
    expect_reference(random_graph(nodes, 4, nodes), {point_at(2, 0.6, 0.1)}, {.realizations = 9});
  }
}

TEST_P(BackendProperties, AnyRangeOfRealizationsOfAnyStream) {
  const Graph graph = random_graph(80, 6, 3);
  for (const std::uint64_t first :
       {std::uint64_t{7}, std::uint64_t{500}, (std::uint64_t{1} << 32) - 20,
        (std::uint64_t{1} << 37) - 20, kMaxRealizations - 70}) {
    expect_reference(
        graph, {point_at(3, 0.65, 0.07)},
        {.stream = {0xfedcba9876543210, 77}, .first_realization = first, .realizations = 70});
  }
}

TEST_P(BackendProperties, LevelsAtAndBesideADraw) {
  const Stream stream{5, 0};
  const std::uint64_t spared = draw(stream, Purpose::kFailure, 3, 2);
  const std::uint64_t reinforced = draw(stream, Purpose::kReinforcement, 4, 1);
  const Graph graph = path_graph(8);
  const Job job{.stream = stream, .realizations = 4};
  std::vector<Point> along_p;
  std::vector<Point> along_q;
  for (std::uint64_t step = 0; step < 12; ++step) {
    along_p.push_back({.k = 0, .spared = spared + step - 5});
    along_q.push_back({.k = 0, .spared = 0, .reinforced = reinforced + step - 5});
  }
  for (const std::vector<Point>& curve : {along_p, along_q}) {
    expect_reference(graph, curve, job);
    expect_reference(graph, {curve[5]}, job);
    expect_reference(graph, {curve[6]}, job);
  }
}

TEST_P(BackendProperties, StarOfAHundredThousandLeaves) {
  expect_reference(star_graph(100000), {point_at(2, 0.7, 0.001), point_at(1, 0.7, 0)},
                   {.realizations = 3});
}

TEST_P(BackendProperties, HubsAtLargeK) {
  expect_reference(star_graph(1000), grid({255, 256, 300, 1001}, {0.9}, {0.28}),
                   {.realizations = 12});
  expect_reference(complete_graph(330), grid({300}, {0.91}, {0}), {.realizations = 12});
}

TEST_P(BackendProperties, EveryCounterWidth) {
  for (const std::uint32_t k : {1U, 2U, 3U, 4U, 5U, 6U, 7U, 8U, 9U, 15U, 16U, 17U, 32U, 33U}) {
    expect_reference(random_graph(90, 1.75 * k + 2, k), {point_at(k, 0.7, 0.05)},
                     {.realizations = 10});
  }
}

TEST_P(BackendProperties, LongPathsAndLattices) {
  expect_reference(path_graph(2000), {point_at(2, 1, 0.001), point_at(1, 0.998, 0)},
                   {.realizations = 6});
  expect_reference(lattice_graph(30), {point_at(2, 0.6, 0.02), point_at(3, 0.97, 0.03)},
                   {.realizations = 12, .measures = {.second = true}});
}

TEST_P(BackendProperties, TwoNearlyEqualComponents) {
  const Graph graph = side_by_side(random_graph(120, 8, 4), random_graph(121, 8, 5));
  for (const bool second : {false, true}) {
    expect_reference(graph, {point_at(2, 0.8, 0.1)},
                     {.realizations = 40, .measures = {.second = second}});
  }
}

// Pivots are chosen by degree, and here the highest degrees are in the smaller components.
TEST_P(BackendProperties, PivotOutsideTheLargestComponent) {
  const Graph graph =
      side_by_side(side_by_side(complete_graph(25), star_graph(40)), lattice_graph(12));
  expect_reference(graph, {point_at(2, 0.95, 0.1)}, {.realizations = 40});
  expect_reference(graph, grid({1}, zero_to_one(10), {0.05}), {.realizations = 6});
}

TEST_P(BackendProperties, AtTheJumpAndWithoutAGiant) {
  expect_reference(random_graph(1500, 10, 6), {point_at(3, 0.3, 0.02), point_at(3, 0.1, 0.05)},
                   {.realizations = 34});
}

TEST_P(BackendProperties, CurvesAlongEachAxis) {
  const Graph graph = random_graph(150, 8, 7);
  std::vector<Point> along_links;
  for (std::uint64_t links = 0; links <= 650; links += 50) {
    along_links.push_back(point_at(3, 0.9, 0.06));
    along_links.back().links = links;
  }
  for (const bool second : {false, true}) {
    const Job job{.realizations = second ? 5U : 34U, .measures = {.second = second}};
    expect_reference(graph, grid({3}, zero_to_one(15), {0.04}), job);
    expect_reference(graph, grid({4}, {0.5}, zero_to_one(15)), job);
    expect_reference(graph, along_links, job);
  }
  expect_reference(random_graph(30, 5, 8), grid({2}, zero_to_one(300), {0.1}), {.realizations = 2});
}

TEST_P(BackendProperties, AnchorsScoreCandidates) {
  const Graph graph = random_graph(60, 5, 9);
  std::mt19937_64 random(9);
  const std::vector<std::uint32_t> ranks = shuffled_ranks(graph.nodes, random);
  std::vector<Point> points;
  for (NodeId node = 0; node < graph.nodes; node += 3) {
    points.push_back({.k = 3, .spared = threshold_of(0.7), .reinforced = 4, .anchor = node});
  }
  expect_reference(graph, points, {.scheme = on_every_graph(ranks), .realizations = 35});
}

TEST_P(BackendProperties, ExactSamplingKeepsExactCounts) {
  const Graph graph = random_graph(200, 6, 10);
  const std::vector<Point> points{{.k = 0, .spared = 123},
                                  {.k = 99, .spared = 0, .reinforced = 45}};
  const auto sizes =
      run_job(*backend_, points,
              {.network = network_of(graph), .sampling = Sampling::kExact, .realizations = 40});
  for (std::size_t index = 0; index < sizes.size(); ++index) {
    ASSERT_EQ(sizes[index].core, index < 40 ? 123U : 45U);
  }
}

TEST_P(BackendProperties, RandomJobs) {
  std::mt19937_64 random(11);
  for (std::uint64_t trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    const auto nodes = static_cast<NodeId>(2 + random() % 130);
    const Graph graph = random_graph(nodes, 1 + static_cast<double>(random() % 9), trial);
    const std::vector<std::uint32_t> ranks = shuffled_ranks(nodes, random);
    Job job{.stream = {random(), static_cast<std::uint32_t>(random() % 3)},
            .sampling = trial % 2 == 0 ? Sampling::kBernoulli : Sampling::kExact,
            .first_realization = random() % 2000,
            .realizations = static_cast<std::uint32_t>(1 + random() % 40),
            .measures = {.second = random() % 2 == 0}};
    if (trial % 5 == 0) job.scheme = on_every_graph(ranks);
    const std::uint64_t top_spared = job.sampling == Sampling::kExact ? nodes : kCertain;
    const std::uint64_t top_reinforced = !job.scheme ? top_spared : nodes;
    const auto level = [&](std::uint64_t top) { return top * (random() % 17) / 16; };
    Point point{.k = static_cast<std::uint32_t>(random() % 5),
                .spared = level(top_spared),
                .reinforced = level(top_reinforced) / 4,
                .links = random() % 3 == 0 ? level(graph.links.size()) : kAllLinks,
                .anchor = random() % 4 == 0 ? static_cast<NodeId>(random() % nodes) : kNoNode};
    std::vector<Point> points;
    for (std::uint64_t count = 1 + random() % 9; count > 0; --count) {
      points.push_back(point);
      if (trial % 3 == 0) point.spared = level(top_spared);
      if (trial % 3 == 1) point.reinforced = level(top_reinforced);
      if (trial % 3 == 2) point.links = level(graph.links.size());
    }
    expect_reference(graph, points, job);
  }
}

TEST_P(BackendProperties, StopsOnRequestAndStaysUsable) {
  const Graph graph = random_graph(100, 6, 12);
  const std::vector<Point> points{point_at(3, 0.7, 0.1)};
  std::atomic<bool> stop = true;
  const Job job{.network = network_of(graph), .realizations = 33, .stop = &stop};
  EXPECT_THROW(run_job(*backend_, points, job), Interrupted);
  stop = false;
  EXPECT_TRUE(matches_reference(graph, points, job, run_job(*backend_, points, job)));
}

}  // namespace
}  // namespace kperc::test
