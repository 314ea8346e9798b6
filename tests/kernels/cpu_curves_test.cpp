// The CPU's ways of doing a whole curve at once, on more and larger cases than every backend gets.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <random>

#include "kernels/reference/reference.hpp"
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

TEST(CpuCurves, BytePlanesAndLinkWalksMatchTheReference) {
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 60; ++trial) {
    auto graph = std::make_shared<const Graph>(some_graph(random));
    const bool exact = random() % 3 == 0;
    const std::uint64_t top = exact ? graph->nodes : kCertain;
    const std::uint64_t steps = trial % 20 == 0 ? 253 + trial / 20 : 12 + random() % 8;
    Point point{.k = static_cast<std::uint32_t>(random() % (trial % 4 == 0 ? 18 : 5)),
                .spared = random() % top,
                .reinforced = random() % top / 4 * (random() % 2)};
    if (random() % 4 == 0) point.anchor = random() % graph->nodes;
    std::uint64_t& level = random() % 2 == 0 ? point.spared : point.reinforced;
    std::vector<Point> points;
    for (std::uint64_t step = 0; step <= steps; ++step) {
      level = top * step / steps;
      points.push_back(point);
    }
    Job job{.network = one_graph(graph),
            .stream = {random()},
            .sampling = exact ? Sampling::kExact : Sampling::kBernoulli,
            .first_realization = random() % 100,
            .realizations = steps > 200 ? 24U : 70U,
            .measures = {.second = random() % 4 == 0}};
    std::vector<std::uint32_t> ranks(graph->nodes);
    std::iota(ranks.rbegin(), ranks.rend(), 0);
    ranks[0] = kNoNode;
    if (exact && random() % 2 == 0) job.scheme = on_every_graph(ranks);

    setenv("KPERC_VECTORS", std::array{"avx512", "sse4", "baseline"}[trial % 3], 1);
    const auto backend = make_cpu_backend({.threads = steps > 200 ? 1U : 1U + trial % 2});
    unsetenv("KPERC_VECTORS");
    const std::vector<Sizes> sizes = run_job(*backend, points, job);
    ASSERT_TRUE(matches_reference(*graph, points, job, sizes)) << "trial " << trial;
    job.network.count = 2;
    ASSERT_TRUE(std::ranges::equal(
        std::span<const Sizes>(run_job(*backend, points, job)).first(sizes.size()), sizes))
        << "trial " << trial;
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
  const auto backend = make_cpu_backend({.threads = 1});
  const Job job{.network = network_of(graph), .realizations = 64};
  EXPECT_TRUE(matches_reference(graph, points, job, run_job(*backend, points, job)));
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
    Descent expected;
    Sizes below;
    for (std::uint64_t state = 0;
         state <= (axis == Axis::kLinks ? graph.links.size() : graph.nodes); ++state) {
      (axis == Axis::kLinks ? point.links : point.spared) = state;
      const Csr csr = build_csr(
          40,
          std::span(graph.links).first(std::min<std::uint64_t>(point.links, graph.links.size())));
      const Sizes sizes =
          reference::percolate(csr, point.k, reference::sample(job, instance, point, 0)).sizes;
      if (state > 0) expected.jump = std::max(expected.jump, sizes.giant - below.giant);
      expected.peak = std::max(expected.peak, below.second);
      expected.giant_sum += sizes.giant;
      below = sizes;
    }
    EXPECT_EQ(std::tie(found.jump, found.peak, found.giant_sum),
              std::tie(expected.jump, expected.peak, expected.giant_sum))
        << trial;
  }
}

}  // namespace
}  // namespace kperc::test
