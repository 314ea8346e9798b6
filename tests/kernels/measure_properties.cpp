// What every backend must do beyond the sizes of one loaded graph under random failure.
#include <algorithm>
#include <numeric>
#include <random>

#include "tests/kernels/backend_properties.hpp"

namespace kperc::test {
namespace {

const FailureRanks kShuffledRanks = [](std::uint64_t realization, std::span<std::uint32_t> ranks) {
  std::iota(ranks.begin(), ranks.end(), 0);
  std::shuffle(ranks.begin(), ranks.end(), std::mt19937_64(realization));
};

// Their links differ in number.
Instances random_instances(NodeId nodes, std::uint32_t count, double c) {
  return {count, nodes, static_cast<std::uint64_t>(c * nodes), [=](std::uint32_t instance) {
            return std::make_shared<const Graph>(
                random_graph(nodes, c + 0.1 * (instance % 5), instance));
          }};
}

std::vector<Point> curve_along(Axis axis, Point point, std::uint64_t top, std::uint64_t steps) {
  std::vector<Point> points;
  for (std::uint64_t step = 0; step <= steps; ++step) {
    (axis == Axis::kSpared       ? point.spared
     : axis == Axis::kReinforced ? point.reinforced
                                 : point.links) = top * step / steps;
    points.push_back(point);
  }
  return points;
}

void expect_descents(Backend& backend, const Instances& instances, const std::vector<Point>& points,
                     Job job, Axis axis) {
  job.points = points;
  const auto descend = [&](Backend& on) {
    std::vector<Descent> found(instances.count * points.size() * job.realizations, {kNoNode});
    std::vector<std::uint64_t> drops(points.size() * (instances.nodes + 1), 1);
    job.counts = drops;
    on.descend(instances, job, axis, found);
    return std::pair(found, drops);
  };
  EXPECT_TRUE(descend(backend) == descend(*make_reference_backend({})))
      << instances.nodes << " nodes, axis " << static_cast<int>(axis);
}

TEST_P(BackendProperties, DescentsOfFreshGraphs) {
  const std::vector points{point_at(0, 0.9, 0), point_at(2, 1, 0.1), point_at(3, 0.8, 0.05),
                           point_at(70, 1, 0.5)};
  for (const Axis axis : {Axis::kSpared, Axis::kLinks}) {
    for (const NodeId nodes : {1U, 2U, 45U}) {
      expect_descents(*backend_, random_instances(nodes, 3, nodes == 45 ? 5 : 0.9), points,
                      {.stream = {7, 4}, .first_realization = 31, .realizations = 2}, axis);
    }
    expect_descents(*backend_, random_instances(50, 1, 40), {point_at(25, 0.9, 0.1)},
                    {.realizations = 2}, axis);
    expect_descents(*backend_, random_instances(400, 1, 2), {point_at(1, 1, 0)},
                    {.realizations = 1}, axis);
  }
}

TEST_P(BackendProperties, DescentsUnderEveryWayOfPicking) {
  const Instances one = random_instances(60, 1, 5);
  std::vector<std::uint32_t> ranks(60);
  kShuffledRanks(99, ranks);
  const std::vector<Point> points{{.k = 2, .spared = 50, .reinforced = 6},
                                  {.k = 3, .spared = 60, .links = 120, .anchor = 5}};
  for (const Axis axis : {Axis::kSpared, Axis::kLinks}) {
    expect_descents(*backend_, random_instances(60, 2, 5), points,
                    {.realizations = 2, .sampling = Sampling::kExact}, axis);
    expect_descents(
        *backend_, one, points,
        {.realizations = 3, .reinforcement_rank = ranks, .failure_ranks = &kShuffledRanks}, axis);
  }
}

TEST_P(BackendProperties, BatchesOfInstances) {
  const Instances instances = random_instances(70, 3, 4);
  std::vector<std::pair<std::vector<Point>, Job>> jobs{
      {{point_at(3, 0.8, 0.1), point_at(0, 0.3, 0), point_at(2, 0.7, 0)}, {.realizations = 2}},
      {curve_along(Axis::kSpared, point_at(3, 0, 0.1), kCertain, 20),
       {.realizations = 1, .second = true}},
      {curve_along(Axis::kReinforced, {.k = 3, .spared = 40}, 70, 9),
       {.realizations = 1, .sampling = Sampling::kExact}},
      {curve_along(Axis::kLinks, point_at(2, 0.9, 0.1), 150, 7),
       {.first_realization = 77, .realizations = 1, .second = true}}};
  for (auto& [points, job] : jobs) {
    job.points = points;
    job.stream = {3, 8};
    std::vector<Sizes> found(instances.count * points.size() * job.realizations);
    std::vector<Sizes> expected = found;
    backend_->run_instances(instances, job, found);
    make_reference_backend({})->run_instances(instances, job, expected);
    EXPECT_EQ(found, expected) << points.size() << " points";
  }
}

TEST_P(BackendProperties, AttacksAtAPointAndAlongCurves) {
  const Graph graph = random_graph(90, 5, 3);
  const Point point{.k = 2, .spared = 60, .reinforced = threshold_of(0.1)};
  for (const std::uint32_t realizations : {3U, 70U}) {
    const Job job{
        .first_realization = 20, .realizations = realizations, .failure_ranks = &kShuffledRanks};
    expect_reference(graph, {point}, job);
    expect_reference(graph, curve_along(Axis::kSpared, point, 90, 4), job);
    expect_reference(graph, curve_along(Axis::kReinforced, point, kCertain / 2, 2), job);
    expect_reference(graph, curve_along(Axis::kLinks, point, 225, 2), job);
  }
}

TEST_P(BackendProperties, CountsByNode) {
  const Graph twins = side_by_side(complete_graph(5), complete_graph(5));
  const std::vector<std::pair<Graph, Point>> cases{{random_graph(150, 6, 1), point_at(3, 0.8, 0.1)},
                                                   {random_graph(150, 3, 2), point_at(2, 0.3, 0.1)},
                                                   {twins, point_at(2, 1, 0)},
                                                   {twins, point_at(1, 0.5, 0.1)},
                                                   {Graph{9}, point_at(0, 0.3, 0)},
                                                   {lattice_graph(9), point_at(0, 0.55, 0)}};
  for (const auto& [graph, point] : cases) {
    const auto count = [&, &graph = graph, &point = point](Backend& on) {
      std::vector<std::uint64_t> counts(2 * std::size_t{graph.nodes}, 1);
      on.load(graph);
      const std::vector<Sizes> sizes =
          run_job(on, {point}, {.first_realization = 5, .realizations = 70, .counts = counts});
      return std::pair(sizes, counts);
    };
    EXPECT_EQ(count(*backend_), count(*make_reference_backend({})))
        << graph.nodes << " nodes, K " << point.k;
  }
}

}  // namespace
}  // namespace kperc::test
