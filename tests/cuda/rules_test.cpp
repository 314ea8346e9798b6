// Every rule and measure on each method of the GPU that serves it: the results, and the work.
#include <map>

#include "kernels/cuda/planes/queue.hpp"
#include "tests/cuda/workloads.hpp"
#include "tests/kernels/backend_properties.hpp"

namespace kperc::test {
namespace {

using ptx::Workload;

// Returns the method that ran.
std::string_view expect_reference_of(const Workload& workload, const BackendOptions& options,
                                     const ptx::Settings& machine = {.check_races = true}) {
  const Job job = workload.whole_job();
  Results expected;
  make_reference_backend({})->run(job, expected);
  ptx::reset(machine);
  Results found;
  const std::string_view method = make_cuda_backend(options)->run(job, found);
  EXPECT_TRUE(found == expected) << workload.name << " by " << method << " " << options.kernel;
  return method;
}

bool passed(const std::string& branch) { return ptx::counts().branches.contains(branch); }

// The union of two graphs on the same nodes, one in each layer.
Graph two_layers(Graph first, const Graph& second) {
  first.layers = 2;
  first.link_layers.resize(first.links.size());
  first.links.insert(first.links.end(), second.links.begin(), second.links.end());
  first.link_layers.resize(first.links.size(), {1, 1});
  return first;
}

TEST(GpuRules, EachMethodServesAllThatItClaims) {
  const Workload plain{"curve",
                       random_graph(40, 8, 50),
                       ptx::along_p(point_at(3, 0, 0.1), 5),
                       {.first_realization = 29, .realizations = 6}};
  for (const Workload& workload : ptx::variations_of(plain)) {
    const bool whole = (traits_of(workload.whole_job()) & ~gpu::kCurveTraits) == 0;
    EXPECT_EQ(expect_reference_of(workload, {.method = "planes"}), "planes");
    if (whole) {
      EXPECT_EQ(expect_reference_of(workload, {.method = "curves"}), "curves");
    }
  }
}

TEST(GpuRules, LargeNeedsAtAPointAndAlongCurves) {
  Workload dense{"dense",
                 side_by_side(star_graph(150), random_graph(70, 40, 51)),
                 {},
                 {.realizations = 4, .measures = {.second = true, .corona = true}}};
  for (const Point& point : {point_at(20, 0, 0.1), Point{.share = kWholeShare / 2}}) {
    dense.points = ptx::along_p(point, 24);
    EXPECT_EQ(expect_reference_of(dense, {.method = "curves"}), "curves");
    EXPECT_TRUE(passed("step_searched_for") && passed("component_ranked_at_a_step"));
  }
  dense.points = {{.k = 20, .spared = threshold_of(0.8), .other_k = 33, .others = kCertain / 9}};
  dense.job.realizations = 128;
  expect_reference_of(dense, {});
  EXPECT_TRUE(passed("quads_counted_to_128"));
}

TEST(GpuRules, FiveHundredAndTwelveLayers) {
  Workload layered{
      "layers", {.nodes = 6, .layers = 512}, {point_at(2, 0.9, 0.1)}, {.realizations = 3}};
  for (std::uint16_t layer = 0; layer < 512; ++layer) {
    // The last layer alone is sparse enough to matter.
    for (const Link& link : (layer == 511 ? random_graph(6, 2.5, 1) : complete_graph(6)).links) {
      layered.graph.links.push_back(link);
      layered.graph.link_layers.push_back({layer, layer});
    }
  }
  for (const char* method : {"planes", "curves"})
    EXPECT_EQ(expect_reference_of(layered, {.method = method}, {}), method);
}

// The log holds 1024 rounds, and a watchdog pauses the kernel within them.
TEST(GpuRules, ALongCascadeNeedsNoMoreMemoryThanAShortOne) {
  Workload path{"path", path_graph(2100), {point_at(2, 1, 0)}, {.realizations = 1}};
  path.job.measures = {.duration = true, .cascade = true};
  expect_reference_of(path, {}, {.multiprocessors = 1, .blocks_each = 1, .watchdog = 200});
  EXPECT_TRUE(passed("round_by_counters") && passed("paused"));
  const std::uint64_t peak = ptx::counts().peak_bytes;
  path.points = {point_at(2, 0.5, 0)};
  expect_reference_of(path, {}, {.multiprocessors = 1, .blocks_each = 1, .watchdog = 200});
  EXPECT_EQ(ptx::counts().peak_bytes, peak);
}

TEST(GpuRules, TheMutualGiantIsTheLargestAndNotTheOneFollowed) {
  // The clique has the pivots. Two rings are joined in the first layer alone, and at K = 2 the
  // node that joins them holds only until they are cut apart.
  const auto ring = [](NodeId nodes) {
    Graph graph = path_graph(nodes);
    graph.links.push_back({0, nodes - 1});
    return graph;
  };
  Graph second = side_by_side(side_by_side(complete_graph(6), ring(14)), ring(9));
  second.nodes += 1;
  second.links.insert(second.links.end(), {{7, 29}, {8, 29}});
  Graph first = second;
  first.links.back() = {22, 29};
  Workload rings{"rings",
                 two_layers(first, second),
                 {point_at(0, 0.9, 0), point_at(2, 1, 0), point_at(2, 0.97, 0.2)},
                 {.mutual = true, .realizations = 5}};
  rings.job.measures = {.second = true, .squares = true, .node_counts = true};
  expect_reference_of(rings, {});
  rings.job.measures = {};
  expect_reference_of(rings, {}, {.watchdog = 40, .check_races = true});
  EXPECT_TRUE(passed("pruned_within_a_part"));

  // Across the jump at c p = 2.455.
  Workload random{"random",
                  two_layers(random_graph(150, 4, 52), random_graph(150, 4, 53)),
                  {point_at(0, 0.5, 0), point_at(0, 0.62, 0), point_at(0, 0.8, 0)},
                  {.mutual = true, .realizations = 10}};
  expect_reference_of(random, {}, {.wild = true, .check_races = true});
}

double instructions_of(const Workload& workload) {
  ptx::reset({});
  double sum = 0;
  for (const auto& [name, counted] : ptx::count_workload(workload).kernels)
    sum += static_cast<double>(counted.instructions);
  return sum;
}

// For each node, on a grid with a few words for each thread, as a GPU has on a graph of 10^4 nodes.
TEST(GpuRules, FloodAndCountStayCheapOnAFullGrid) {
  constexpr NodeId kNodes = 2500;
  ptx::reset({.multiprocessors = 15});
  ptx::Counts counted =
      ptx::count_workload({"", erdos_renyi(kNodes, 5 * kNodes, {}), {point_at(3, 0.7, 0.1)}});
  EXPECT_LE(counted.kernels["flood_kernel"].instructions / kNodes, 410U);
  EXPECT_LE(counted.kernels["count_kernel"].instructions / kNodes, 70U);
}

TEST(GpuRules, CostLittleMoreThanOneK) {
  const Graph graph = erdos_renyi(300, 1500, {});
  const std::map<std::string, double> at_a_point{
      {"other-K", 1.5},  {"share", 1.5},  {"node-K", 1.5}, {"layers", 1.5},
      {"directed", 1.5}, {"measures", 3}, {"cascade", 3}};
  const std::map<std::string, double> along_a_curve{
      {"other-K", 1.5},  {"share", 1.5},    {"node-K", 1.5}, {"layers", 1.5},
      {"directed", 1.5}, {"corona,chi", 3}, {"second", 1.5}, {"attack", 1.5}};
  const Workload point{"", graph, {point_at(3, 0.7, 0.1)}};
  const Workload curve{"", graph, ptx::along_p(point_at(3, 0, 0.05), 100), {.realizations = 32}};
  for (const auto& [plain, limits] : {std::pair{point, at_a_point}, {curve, along_a_curve}}) {
    const double base = instructions_of(plain);
    for (const Workload& workload : ptx::variations_of(plain)) {
      const auto limit = limits.find(workload.name.substr(1));
      if (limit == limits.end()) continue;
      EXPECT_LE(instructions_of(workload) / base, limit->second)
          << workload.name << " at " << plain.points.size() << " points";
    }
  }
}

}  // namespace
}  // namespace kperc::test
