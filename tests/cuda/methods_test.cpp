// Each method of the CUDA backend by itself, and what whole jobs may ask of a GPU.
#include <gmock/gmock.h>

#include <future>
#include <numeric>
#include <random>

#include "kernels/cuda/graph/shuffle.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/order.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/graph/schemes.hpp"
#include "tests/cuda/job_counts.hpp"
#include "tests/cuda/scenarios.hpp"

namespace kperc::test {
namespace {

Instances small_instances(NodeId nodes, std::uint32_t count, double c) {
  return {count, nodes, static_cast<std::uint64_t>(c * nodes / 2), [=](std::uint32_t instance) {
            return std::make_shared<const Graph>(random_graph(nodes, c, instance));
          }};
}

void expect_by(const std::string& method, const ptx::Settings& machine, Job job,
               const std::vector<Point>& points) {
  job.points = points;
  ptx::reset(machine);
  Results found;
  Results expected;
  EXPECT_EQ(make_cuda_backend({.method = method})->run(job, found), method);
  make_reference_backend({})->run(job, expected);
  EXPECT_TRUE(found == expected) << method;
}

TEST(CudaMethods, ThePlannerChoosesByTheJobAndAUserMayForceAny) {
  ptx::reset({.multiprocessors = 108});
  std::vector<Point> curve;
  for (int step = 0; step <= 100; ++step) curve.push_back(point_at(3, step / 100.0, 0.05));
  const Instances network{.nodes = 100000, .links = 500000};
  const Job point{.network = network, .points = {curve.data(), 1}, .realizations = 1024};
  const Job whole{.network = network, .points = curve, .realizations = 1024};
  Job few = point;
  few.measures.descent = Axis::kSpared;
  few.realizations = 4;
  Job many = few;
  many.network = {.nodes = 1000, .links = 5000};
  many.realizations = 3456;
  const auto chosen = [](const Job& job, const std::string& forced = "") {
    return make_cuda_backend({.method = forced})->approach(job).method;
  };
  EXPECT_EQ(chosen(point), "planes");
  EXPECT_EQ(chosen(whole), "curves");
  EXPECT_EQ(chosen(few), "bisect");
  EXPECT_EQ(chosen(many), "walk");
  EXPECT_EQ(chosen(whole, "planes"), "planes");
  EXPECT_EQ(chosen(few, "walk"), "walk");
  EXPECT_EQ(chosen(point, "walk"), "planes");
  EXPECT_THROW(chosen(point, "serial"), UsageError);
}

TEST(CudaMethods, BisectionServesHubsTiesAndChainsUnderAWatchdog) {
  const Graph hubs = side_by_side(star_graph(140), side_by_side(path_graph(50), path_graph(50)));
  for (const Axis axis : {Axis::kSpared, Axis::kLinks}) {
    expect_by("bisect", {.watchdog = 40, .wild = axis == Axis::kLinks, .check_races = true},
              {.network = network_of(hubs),
               .realizations = 1,
               .measures = {.descent = axis, .drops = true}},
              {point_at(1, 1, 0), point_at(2, 0.9, 0.03)});
    EXPECT_THAT(ptx::counts().branches, ::testing::IsSupersetOf({"hub_bisected", "paused"}));
  }
}

TEST(CudaMethods, DescentsHalveTheirBatchWhenAnAllocationFails) {
  for (const char* method : {"walk", "bisect"}) {
    for (const std::uint32_t instances : {1U, 16U}) {
      expect_by(method, {.max_allocation = 3000},
                {.network = small_instances(60, instances, 4),
                 .realizations = 16 / instances,
                 .measures = {.descent = Axis::kSpared, .drops = true}},
                {point_at(2, 1, 0.1)});
      EXPECT_GT(ptx::counts().failed_allocations, 0U);
    }
  }
}

TEST(CudaMethods, DescentsStopAndStayUsable) {
  std::atomic<bool> stop = false;
  const std::vector points{point_at(2, 1, 0.1)};
  const Job job{.network = network_of(random_graph(40, 4, 1)),
                .points = points,
                .realizations = 1,
                .measures = {.descent = Axis::kSpared},
                .stop = &stop};
  Results found;
  Results expected;
  make_reference_backend({})->run(job, expected);
  for (const char* method : {"walk", "bisect"}) {
    ptx::reset({});
    const auto backend = make_cuda_backend({.method = method});
    backend->run(job, found);
    ptx::settings().on_launch = [&] { stop = true; };
    EXPECT_THROW(backend->run(job, found), Interrupted);
    ptx::settings().on_launch = nullptr;
    stop = false;
    backend->run(job, found);
    EXPECT_TRUE(found == expected) << method;
  }
}

TEST(CudaMethods, ACooperativeGridThatIsTooLargeShrinks) {
  const Scenario wide{"", random_graph(100, 6, 40), {point_at(3, 0.7, 0.1)}, {.realizations = 700}};
  ptx::reset({});
  const auto backend = make_cuda_backend({});
  ptx::settings().multiprocessors = 1;
  EXPECT_EQ(wide.run_on(*backend), wide.expected());
}

// At this size a few words are rejected.
TEST(DeviceOrders, AShuffleIsTheHosts) {
  constexpr std::uint32_t kPlaces = 200000;
  const std::vector<gpu::Run> runs{{0, 1, 4}, {2, 4, 6}, {3, 9, kPlaces}};
  std::vector<std::uint32_t> expected(kPlaces);
  std::iota(expected.begin(), expected.end(), 0);
  RandomSequence random({5, 6}, Purpose::kLinkFailure);
  for (const gpu::Run& run : runs)
    random.shuffle(std::span(expected).subspan(run.start, run.end - run.start),
                   run.end - run.start - 1);
  ptx::reset({});
  gpu::Device device(0, 0);
  const gpu::Buffer<gpu::Run> all(device, runs);
  const gpu::Buffer<> firsts(device, std::vector{0U, 3U});
  const gpu::Buffer<> sources(device, kPlaces);
  gpu::shuffle_places(device,
                      {.places = kPlaces,
                       .runs = {all.view(), firsts.view().constant()},
                       .stream = {5, 6},
                       .purpose = Purpose::kLinkFailure,
                       .high = kPlaces},
                      sources.view());
  std::vector<std::uint32_t> found(kPlaces);
  device.download(found.data(), sources.view());
  device.wait();
  EXPECT_TRUE(found == expected);
  EXPECT_TRUE(ptx::counts().branches.contains("swap_rejected"));
}

TEST(DeviceOrders, EveryAttackGivesTheReference) {
  std::vector<Scheme> attacks{{SchemeKind::kRanked, "ranked", std::vector<NodeId>(40)}};
  std::iota(attacks[0].listed.begin(), attacks[0].listed.end(), 0);
  for (const NodeOrder* order : kNodeOrders) attacks.push_back(scheme_by(*order));
  for (const Scheme& attack : attacks) {
    SCOPED_TRACE(attack.name);
    Job job{.network = small_instances(40, 2, 4),
            .stream = {9, 2},
            .attack = attack_order(attack, {.k = 2}, {}),
            .first_realization = (std::uint64_t{1} << 32) - 1,
            .realizations = 2};
    expect_by("planes", {.check_races = true}, job, {{2, 25}, {2, 31}});
    job.measures.descent = Axis::kSpared;
    if (!is_drawn(attack)) expect_by("walk", {}, job, {{.k = 2}});
  }
}

TEST(DeviceOrders, AnAttackCostsTheHostNothingForEachRealization) {
  const auto random = ptx::count_job("random").counts.bus_bytes;
  EXPECT_LE(ptx::count_job("attack-degree").counts.bus_bytes, 3 * random);
}

TEST(JobCounts, InstancesWithOrdersOrLinksOfTheirOwnShareTheirLaunches) {
  for (const char* name : {"scaling-scheme", "scaling-attack", "scaling-rho"})
    EXPECT_LE(ptx::count_job(name).counts.launches, 80U) << name;
}

TEST(JobCounts, OneSampleFillsTheGrid) {
  const ptx::JobCounts one = ptx::count_job("one-sample");
  EXPECT_EQ(one.method, "bisect");
  EXPECT_GE(static_cast<double>(one.counts.full_grid_instructions), 0.9 * one.instructions);
}

TEST(JobCounts, GraphsAreMadeOnTheDevice) {
  EXPECT_LT(ptx::count_job("one-er").counts.bus_bytes, 2000U);
  // The weights take 8 bytes a node, and the whole network 8 bytes a link.
  EXPECT_LT(ptx::count_job("one-static").counts.bus_bytes, 18000U);
  EXPECT_LT(ptx::count_job("thinned").counts.bus_bytes, 100000U);
  const ptx::JobCounts fresh = ptx::count_job("fresh-er");
  EXPECT_LE(fresh.instructions / fresh.nodes, 110);
}

TEST(Loading, ADrawnGraphIsKeptUntilItsJobsNeedAnother) {
  const auto drawn = [](std::uint64_t links) {
    return Instances{1, 50, links,
                     [=](std::uint32_t instance) {
                       return std::make_shared<const Graph>(erdos_renyi(50, links, {1, instance}));
                     },
                     PairModel{links}};
  };
  const Point easy = point_at(2, 0.8, 0.1);
  Point sparse = easy;
  sparse.links = 60;
  ptx::reset({.check_races = true});
  const auto backend = make_cuda_backend({});
  const auto draws = [&](std::uint64_t links, std::uint32_t instance, const Point& point) {
    const Job job{.network = drawn(links), .stream = {1, instance}, .realizations = 3};
    ptx::counts() = {};
    EXPECT_EQ(run_job(*backend, {point}, job), run_job(*make_reference_backend({}), {point}, job));
    return ptx::counts().kernels.contains("keep_links_kernel");
  };
  EXPECT_TRUE(draws(100, 0, easy));
  EXPECT_FALSE(draws(100, 0, easy));
  EXPECT_TRUE(draws(100, 0, sparse));
  EXPECT_FALSE(draws(100, 0, easy));
  EXPECT_TRUE(draws(100, 1, easy));
  EXPECT_TRUE(draws(90, 1, easy));
}

// The first batch cannot run until the host has begun the last, so anything else would hang.
TEST(Loading, TheHostMakesTheNextBatchWhileOneRuns) {
  std::promise<void> begun;
  Instances network = small_instances(100, 4, 4);
  const Job expected{.network = network, .realizations = 1};
  network.graph = [&](std::uint32_t instance) {
    if (instance == 3) begun.set_value();
    return expected.network.graph(instance);
  };
  bool overlapped = true;
  ptx::reset({.check_races = true, .on_launch = [&, next = begun.get_future().share()] {
                overlapped = overlapped &&
                             next.wait_for(std::chrono::seconds(20)) == std::future_status::ready;
              }});
  const std::vector points{point_at(2, 0.8, 0.1)};
  // Room for two at a time.
  EXPECT_EQ(run_job(*make_cuda_backend({.max_memory = 110000}), points,
                    {.network = network, .realizations = 1}),
            run_job(*make_reference_backend({}), points, expected));
  ptx::reset({});
  EXPECT_TRUE(overlapped);
}

}  // namespace
}  // namespace kperc::test
