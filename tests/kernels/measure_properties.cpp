// What every backend must do beyond the sizes of one loaded graph under random failure.
#include <algorithm>
#include <array>
#include <numeric>
#include <random>

#include "kernels/model/traits.hpp"
#include "tests/kernels/backend_properties.hpp"

namespace kperc::test {
namespace {

const FailureRanks kShuffledRanks = [](std::uint64_t realization, std::span<std::uint32_t> ranks) {
  std::iota(ranks.begin(), ranks.end(), 0);
  std::shuffle(ranks.begin(), ranks.end(), std::mt19937_64(realization));
};

const auto kShuffled = on_every_graph(FailureOrder{kShuffledRanks});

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

void expect_results(Backend& backend, const Instances& instances, const std::vector<Point>& points,
                    Job job) {
  job.network = instances;
  job.points = points;
  Results found;
  Results expected;
  const std::string_view method = backend.run(job, found);
  make_reference_backend({})->run(job, expected);
  SCOPED_TRACE(std::string(method) + " on " + std::to_string(instances.nodes) + " nodes at " +
               std::to_string(points.size()) + " points");
  EXPECT_TRUE(found.sizes == expected.sizes);
  EXPECT_TRUE(found.details == expected.details);
  EXPECT_TRUE(found.descents == expected.descents);
  EXPECT_TRUE(found.cascades == expected.cascades);
  EXPECT_TRUE(found.node_counts == expected.node_counts);
  EXPECT_TRUE(found.cores == expected.cores);
  EXPECT_TRUE(found.drops == expected.drops);
}

void expect_descents(Backend& backend, const Instances& instances, const std::vector<Point>& points,
                     Job job, Axis axis) {
  job.measures = {.descent = axis, .drops = true};
  expect_results(backend, instances, points, job);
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
                    {.sampling = Sampling::kExact, .realizations = 2}, axis);
    expect_descents(*backend_, one, points,
                    {.scheme = on_every_graph(ranks), .attack = kShuffled, .realizations = 3},
                    axis);
  }
}

TEST_P(BackendProperties, BatchesOfInstances) {
  const Instances instances = random_instances(70, 3, 4);
  std::vector<std::pair<std::vector<Point>, Job>> jobs{
      {{point_at(3, 0.8, 0.1), point_at(0, 0.3, 0), point_at(2, 0.7, 0)}, {.realizations = 2}},
      {curve_along(Axis::kSpared, point_at(3, 0, 0.1), kCertain, 20),
       {.realizations = 1, .measures = {.second = true}}},
      {curve_along(Axis::kReinforced, {.k = 3, .spared = 40}, 70, 9),
       {.sampling = Sampling::kExact, .realizations = 1}},
      {curve_along(Axis::kLinks, point_at(2, 0.9, 0.1), 150, 7),
       {.first_realization = 77, .realizations = 1, .measures = {.second = true}}}};
  for (auto& [points, job] : jobs) {
    job.stream = {3, 8};
    expect_results(*backend_, instances, points, job);
  }
}

TEST_P(BackendProperties, AttacksAtAPointAndAlongCurves) {
  const Graph graph = random_graph(90, 5, 3);
  const Point point{.k = 2, .spared = 60, .reinforced = threshold_of(0.1)};
  for (const std::uint32_t realizations : {3U, 70U}) {
    const Job job{.attack = kShuffled, .first_realization = 20, .realizations = realizations};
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
    expect_results(*backend_, network_of(graph), {point},
                   {.first_realization = 5, .realizations = 70, .measures = {.node_counts = true}});
  }
}

// Two layers of different density, a third with a hub, or the two directions of one.
Graph layered_graph(NodeId nodes, std::uint32_t layers, bool directed, std::mt19937_64& random) {
  std::vector<std::pair<Link, LinkLayers>> links;
  for (std::uint16_t layer = 0; layer < static_cast<std::uint16_t>(layers); ++layer) {
    const Graph own = layer == 2
                          ? star_graph(nodes - 1)
                          : random_graph(nodes, 2 + static_cast<double>(random() % 6), random());
    for (const Link& link : own.links)
      links.push_back({link, {layer, static_cast<std::uint16_t>(directed ? 1 - layer : layer)}});
  }
  std::shuffle(links.begin(), links.end(), random);
  Graph graph{.nodes = nodes, .layers = layers, .directed = directed};
  for (const auto& [link, link_layers] : links) {
    graph.links.push_back(link);
    if (layers > 1) graph.link_layers.push_back(link_layers);
  }
  return graph;
}

// Seeded jobs with the `wanted` traits, each time with some of the `others`: at a few points, and
// along each axis.
void expect_traits(Backend& backend, Traits wanted, Traits others, bool descends = false) {
  using namespace trait;
  for (std::uint32_t trial = 0; trial < 8; ++trial) {
    SCOPED_TRACE(trial);
    std::mt19937_64 random(wanted + trial);
    const Traits traits = wanted | (trial < 2 ? 0 : others & random() & random());
    const auto has = [&](Traits some) { return (traits & some) != 0; };
    const auto nodes = static_cast<NodeId>(trial == 3 ? 140 : 5 + random() % 60);
    const bool directed = has(kLayers) && !has(kMutual) && trial % 3 == 1;
    const std::uint32_t layers = !has(kLayers | kMutual) ? 1 : trial % 3 == 0 ? 3 : 2;
    std::vector<std::uint32_t> by_node(has(kNodeK) ? nodes : 0);
    for (std::uint32_t& k : by_node)
      k = std::array{kUnlisted, 0U, 1U, 2U, 3U, 2U, 5U, 300U}[random() % 8];
    const std::vector<std::uint32_t> by_layer{9, static_cast<std::uint32_t>(random() % 3), 2,
                                              trial % 2};
    std::vector<std::uint32_t> ranks(nodes);
    kShuffledRanks(trial, ranks);
    const Instances instances{
        .count = trial % 4 == 2 ? 3U : 1U,
        .nodes = nodes,
        .links = 3 * nodes * layers,
        .graph =
            [=](std::uint32_t instance) {
              std::mt19937_64 own(instance);
              return std::make_shared<const Graph>(layered_graph(nodes, layers, directed, own));
            },
        .layers = layers};
    Job job{.stream = {random(), trial},
            .needs = {by_node, by_layer},
            .mutual = has(kMutual),
            .scheme = has(kScheme) ? on_every_graph(ranks) : nullptr,
            .attack = has(kAttack) ? kShuffled : nullptr,
            .sampling = has(kExactSampling) ? Sampling::kExact : Sampling::kBernoulli,
            .first_realization = random() % 70,
            .realizations = descends ? 2 : std::array{34U, 9U, 2U, 3U}[trial % 4],
            .measures = {has(kSecond), has(kDuration), has(kCorona), has(kSquares), has(kCascade),
                         has(kNodeCounts), has(kCores)}};
    const auto top = [&](Traits counted) {
      return has(kExactSampling | counted) ? nodes : kCertain;
    };
    Point point{.k = static_cast<std::uint32_t>(random() % (layers > 1 ? 3 : 4)),
                .spared = top(kAttack) * (5 + random() % 5) / 10,
                .reinforced = top(kScheme) * (random() % 3) / 10,
                .other_k = static_cast<std::uint32_t>(random() % 5),
                .others = has(kOtherK) ? top(0) * (1 + random() % 4) / 5 : 0,
                .share = has(kShare) ? kWholeShare * (1 + random() % 6) / 10 : 0,
                .layer_ks = layers > 1 && trial % 4 != 3 ? 1 : kSameInEveryLayer};
    const auto axis = static_cast<Axis>(trial / 2 % 3);
    std::vector points{point, point};
    points[1].k += 1;
    points[1].links = 2 * nodes;
    if (descends) {
      expect_descents(backend, instances, points, job,
                      trial % 2 == 0 || has(kShare) ? Axis::kSpared : Axis::kLinks);
      continue;
    }
    const std::uint64_t tops[] = {top(kAttack), top(kScheme), instances.links};
    if (trial % 2 == 1) points = curve_along(axis, point, tops[static_cast<int>(axis)], 17);
    expect_results(backend, instances, points, job);
  }
}

constexpr Traits kPicks = trait::kExactSampling | trait::kScheme | trait::kAttack;
constexpr Traits kRules = trait::kOtherK | trait::kShare | trait::kNodeK | trait::kLayers;

TEST_P(BackendProperties, TraitNeeds) {
  for (const Traits need : {trait::kOtherK, trait::kShare, trait::kNodeK})
    expect_traits(*backend_, need, kPicks | trait::kSecond | trait::kNodeK);
}

TEST_P(BackendProperties, TraitLayers) {
  expect_traits(*backend_, trait::kLayers, kPicks | kRules | trait::kSecond);
}

TEST_P(BackendProperties, TraitMutual) {
  expect_traits(*backend_, trait::kMutual,
                kPicks | kRules | trait::kSecond | trait::kSquares | trait::kNodeCounts);
}

TEST_P(BackendProperties, TraitMeasures) {
  using namespace trait;
  for (const Traits measures :
       {kDuration | kCorona | kSquares, kCascade | kSecond, kNodeCounts | kCores})
    expect_traits(*backend_, measures, kAll);
}

TEST_P(BackendProperties, TraitDescents) {
  for (const Traits rule : {trait::kOtherK, trait::kShare, trait::kLayers})
    expect_traits(*backend_, rule, kPicks | kRules, true);
}

TEST_P(BackendProperties, DensitiesOfEachGraphsOwn) {
  Instances instances = random_instances(40, 3, 5);
  instances.own_links = [](std::uint32_t instance) {
    return std::vector<std::uint64_t>{30 + instance, 70 - instance, 90};
  };
  const std::vector points = curve_along(Axis::kLinks, point_at(2, 0.9, 0.1), 2, 2);
  expect_results(*backend_, instances, points, {.realizations = 3});
  expect_descents(*backend_, instances, points, {.realizations = 1}, Axis::kSpared);
}

}  // namespace
}  // namespace kperc::test
