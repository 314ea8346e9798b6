// The CPU's methods: which runs a job, and more and larger cases than every backend gets.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <random>

#include "kernels/reference/reference.hpp"
#include "src/graph/order.hpp"
#include "src/graph/schemes.hpp"
#include "tests/kernels/backend_properties.hpp"

namespace kperc::test {
namespace {

Graph some_graph(std::mt19937_64& random) {
  const auto nodes = static_cast<NodeId>(2 + random() % 250);
  switch (random() % 5) {
    case 0:
      return lattice_graph(2 + nodes % 15);
    case 1:
      return side_by_side(random_graph(nodes, 6, random()), random_graph(nodes, 6, random()));
    case 2:
      return side_by_side(star_graph(nodes), path_graph(nodes));
    default:
      return random_graph(nodes, 1 + static_cast<double>(random() % 30), random());
  }
}

// Expects that `method` runs the job and finds all that the reference does.
void expect_method(const BackendOptions& options, std::string_view method, const Job& job) {
  Results found;
  Results expected;
  EXPECT_EQ(make_cpu_backend(options)->run(job, found), method);
  make_reference_backend({})->run(job, expected);
  EXPECT_TRUE(found == expected) << method;
}

Graph two_layers(Graph graph, const Graph& second) {
  graph.layers = 2;
  graph.link_layers.resize(graph.links.size());
  graph.links.insert(graph.links.end(), second.links.begin(), second.links.end());
  graph.link_layers.resize(graph.links.size(), {1, 1});
  return graph;
}

std::vector<Point> points_along(Axis axis, Point point, std::uint64_t top, std::uint64_t steps) {
  std::vector<Point> points;
  for (std::uint64_t step = 0; step <= steps; ++step) {
    level_along(point, axis) = top * step / steps;
    points.push_back(point);
  }
  return points;
}

TEST(CpuMethods, ThePlannerPicksByTheWork) {
  const auto backend = make_cpu_backend({.threads = 2});
  const std::vector point{point_at(3, 0.7, 0.1)};
  const std::vector along_p = points_along(Axis::kSpared, point[0], kCertain, 400);
  const std::vector along_links = points_along(Axis::kLinks, point[0], 500'000, 100);
  const auto method = [&](const std::vector<Point>& points, std::uint32_t realizations,
                          const Measures& measures = {}) {
    return backend
        ->approach({.network = {.nodes = 100'000, .links = 500'000},
                    .points = points,
                    .realizations = realizations,
                    .measures = measures})
        .method;
  };
  EXPECT_EQ(method(point, 4096), "planes");
  EXPECT_EQ(method(point, 1), "walk");
  EXPECT_EQ(method(point, 1, {.node_counts = true}), "planes");
  EXPECT_EQ(method(point, 4096, {.descent = Axis::kSpared}), "walk");
  EXPECT_EQ(method(along_p, 256), "curves");
  EXPECT_EQ(method(along_links, 256), "curves");
  EXPECT_EQ(method(along_p, 1), "walk");
  EXPECT_EQ(method(along_p, 256, {.duration = true}), "planes");
}

TEST(CpuMethods, AForcedMethodRunsWhatItServesAndNothingElse) {
  std::vector points = points_along(Axis::kSpared, point_at(1, 0, 0.1), kCertain, 5);
  points.push_back({.k = 1, .links = 200, .other_k = 2, .others = kCertain / 3});
  points.push_back({.k = 0, .spared = kCertain / 2, .share = kWholeShare / 3});
  Job job{.network = network_of(two_layers(random_graph(60, 5, 1), random_graph(60, 4, 2))),
          .points = points,
          .realizations = 9,
          .measures = {.second = true, .corona = true, .squares = true}};
  for (const char* method : {"planes", "curves", "walk"})
    expect_method({.method = method}, method, job);
  expect_method({.kernel = "sweep"}, "walk", job);
  expect_method({.kernel = "scan"}, "planes", job);
  job.measures.duration = job.measures.cascade = true;
  expect_method({.method = "walk"}, "walk", job);
  job.mutual = true;
  for (const char* method : {"curves", "walk"}) expect_method({.method = method}, "planes", job);
  EXPECT_THROW(expect_method({.method = "none"}, "", job), UsageError);
}

// On a graph this large all lanes follow one set together, and threads share a batch.
TEST(CpuMethods, TheMutualGiantIsExactOnBothSidesOfItsJump) {
  const std::vector points{point_at(0, 0.3, 0), point_at(0, 0.49, 0), point_at(0, 0.7, 0),
                           point_at(2, 0.6, 0.2), point_at(2, 0.9, 0)};
  Job job{.network = network_of(two_layers(random_graph(1500, 5, 3), random_graph(1500, 5, 4))),
          .mutual = true,
          .points = points,
          .realizations = 64};
  expect_method({.threads = 1}, "planes", job);
  job.measures = {.second = true, .squares = true, .node_counts = true};
  expect_method({.threads = 1}, "planes", job);
}

TEST(CpuMethods, ThreadsShareABatchOfEveryMeasure) {
  const std::vector points{point_at(2, 0.75, 0.02)};
  expect_method(
      {.threads = 2}, "planes",
      {.network = network_of(two_layers(random_graph(15'000, 5, 5), random_graph(15'000, 5, 6))),
       .mutual = true,
       .points = points,
       .realizations = 8,
       .measures = {true, true, true, true, true, true, true}});
}

TEST(CpuMethods, ALongCascadeCountsEveryRound) {
  const std::vector points{point_at(2, 1, 5e-5)};
  for (const char* method : {"planes", "walk"}) {
    expect_method({.method = method}, method,
                  {.network = network_of(path_graph(40'000)),
                   .points = points,
                   .realizations = 3,
                   .measures = {.duration = true, .cascade = true}});
  }
}

// The large classes make Lemire's method reject some words, also among those that are skipped.
TEST(CpuMethods, PlanesShuffleOnlyTheTiesThatAreCut) {
  const Graph graph =
      side_by_side(side_by_side({70'000, {}}, path_graph(70'000)), complete_graph(9));
  const Scheme attack = scheme_by(kDegreeOrder);
  const std::vector<Point> points{
      {.spared = 1}, {.spared = 70'002}, {.k = 1, .spared = 130'000}, {.k = 2, .spared = 140'004}};
  expect_method({.method = "planes"}, "planes",
                {.network = network_of(graph),
                 .attack = attack_order(attack, {}, {}),
                 .points = points,
                 .first_realization = 29,
                 .realizations = 6,
                 .measures = {.cores = true}});
}

TEST(CpuMethods, DescentsOfLargerGraphsMatchTheReference) {
  std::mt19937_64 random(6);
  for (int trial = 0; trial < 40; ++trial) {
    SCOPED_TRACE(trial);
    const std::vector points{point_at(trial % 4, 0.9, trial % 3 * 0.1)};
    expect_method(
        {}, "walk",
        {.network = network_of(trial < 4 ? lattice_graph(50) : some_graph(random)),
         .stream = {random()},
         .points = points,
         .realizations = 3,
         .measures = {.descent = trial % 5 == 4 ? Axis::kLinks : Axis::kSpared, .drops = true}});
  }
}

TEST(CpuCurves, BytePlanesAndLinkWalksMatchTheReference) {
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 42; ++trial) {
    auto graph = std::make_shared<const Graph>(some_graph(random));
    const bool exact = random() % 3 == 0;
    const std::uint64_t top = exact ? graph->nodes : kCertain;
    const std::uint64_t steps = trial % 20 == 0 ? 253 + trial / 20 : 12 + random() % 8;
    Point point{.k = static_cast<std::uint32_t>(random() % (trial % 4 == 0 ? 22 : 5)),
                .spared = random() % top,
                .reinforced = random() % top / 4 * (random() % 2)};
    if (random() % 4 == 0) point.anchor = random() % graph->nodes;
    const auto axis = static_cast<Axis>(random() % 3);
    const std::vector points =
        points_along(axis, point, axis == Axis::kLinks ? graph->links.size() : top, steps);
    Job job{.network = one_graph(graph),
            .stream = {random()},
            .sampling = exact ? Sampling::kExact : Sampling::kBernoulli,
            .points = points,
            .first_realization = random() % 100,
            .realizations = steps > 200 ? 24U : 70U,
            .measures = {.second = random() % 4 == 0,
                         .corona = random() % 4 == 0,
                         .squares = random() % 4 == 0}};
    std::vector<std::uint32_t> ranks(graph->nodes);
    std::iota(ranks.rbegin(), ranks.rend(), 0);
    ranks[0] = kNoNode;
    if (exact && random() % 2 == 0) job.scheme = on_every_graph(ranks);

    SCOPED_TRACE(trial);
    setenv("KPERC_VECTORS", std::array{"avx512", "sse4", "baseline"}[trial % 3], 1);
    expect_method({.method = "curves", .threads = 1U + trial % 2}, "curves", job);
    unsetenv("KPERC_VECTORS");
    job.network.count = 2;
    job.realizations = 3;
    expect_method({.method = "walk", .threads = 2}, "walk", job);
  }
}

TEST(CpuCurves, ACascadeTooLongForBytePlanesIsFinishedAnotherWay) {
  // Shuffled numbers keep a round from running along the ring.
  std::vector<NodeId> ring(3000);
  std::iota(ring.begin(), ring.end(), 0);
  std::shuffle(ring.begin(), ring.end(), std::mt19937(1));
  Graph graph{3000, {}};
  for (NodeId at = 0; at < 3000; ++at)
    graph.links.push_back(
        {std::min(ring[at], ring[(at + 1) % 3000]), std::max(ring[at], ring[(at + 1) % 3000])});
  std::vector<Point> points(12);
  for (int step = 0; step < 12; ++step) points[step] = point_at(2, 1 - step * 1e-4, 1e-3);
  const Job job{.network = network_of(graph), .points = points, .realizations = 64};
  expect_method({.method = "curves", .threads = 1}, "curves", job);
}

// The reference's descent is itself checked against the model, state by state.
TEST(ReferenceDescent, AgreesWithPruningEachStateAfresh) {
  for (std::uint32_t trial = 0; trial < 24; ++trial) {
    const Graph graph = random_graph(40, 2 + trial % 5, trial);
    const Axis axis = trial % 2 == 0 ? Axis::kSpared : Axis::kLinks;
    const Job job{.network = network_of(graph),
                  .stream = {trial},
                  .sampling = Sampling::kExact,
                  .measures = {.descent = axis}};
    const Instance instance(job, 0);
    Point point{.k = trial % 4,
                .spared = 35,
                .reinforced = trial % 3 * std::uint64_t{2},
                .links = graph.links.size()};
    const Descent found = reference::descend(job, instance, point, 0, {});
    const bool cuts = axis == Axis::kLinks;
    std::vector<std::uint32_t> draws(graph.nodes);
    for (NodeId node = 0; node < graph.nodes; ++node)
      draws[node] = draw(job.stream, Purpose::kFailure, node, 0);
    std::ranges::sort(draws);
    const auto percolate = [&](std::uint32_t state, const std::vector<bool>& among) {
      level_along(point, axis) = state;
      reference::Configuration configuration = reference::sample(job, instance, point, 0);
      for (NodeId node = 0; node < graph.nodes; ++node)
        configuration.failed[node] = configuration.failed[node] || !among[node];
      return reference::percolate(build_csr(graph, point.links), point.k, configuration);
    };
    const std::vector all(graph.nodes, true);
    Sizes below = percolate(0, all).sizes;
    Descent expected{.giant_sum = below.giant, .giant_ends = below.giant};
    for (std::uint32_t state = 1; state <= (cuts ? graph.links.size() : graph.nodes); ++state) {
      const reference::Outcome above = percolate(state, all);
      const std::uint32_t name = cuts ? state : draws[state - 1];
      if (above.sizes.giant - below.giant >= expected.jump) {
        expected.at = name;
        expected.jump = above.sizes.giant - below.giant;
        expected.duration = percolate(state - 1, above.in_core).details.duration;
      }
      if (below.second >= expected.peak) {
        expected.peak_at = name;
        expected.peak = below.second;
      }
      expected.giant_sum += above.sizes.giant;
      below = above.sizes;
    }
    expected.giant_ends += below.giant;
    EXPECT_TRUE(found == expected) << trial;
  }
}

}  // namespace
}  // namespace kperc::test
