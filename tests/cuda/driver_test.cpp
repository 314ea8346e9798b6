// The host side of the CUDA backend: finding a GPU, memory, failures, waiting and profiling.
#include <gmock/gmock.h>

#include "kperc/error.hpp"
#include "tests/cuda/scenarios.hpp"
#include "tests/ptx/machine.hpp"

namespace kperc::test {
namespace {

class CudaDriver : public ::testing::Test {
 protected:
  void SetUp() override { ptx::reset({}); }
  void TearDown() override { EXPECT_EQ(ptx::live_resources(), 0U); }

  // The message of the `Error` that the job must end with.
  std::string failure(const BackendOptions& options = {}) {
    try {
      static_cast<void>(wide_.run_on(*make_cuda_backend(options)));
    } catch (const Error& error) {
      return error.what();
    }
    return "no failure";
  }

  void expect_unusable(const ptx::Settings& machine, const std::string& cause) {
    ptx::reset(machine);
    EXPECT_EQ(cuda_device_count(), 0) << cause;
    EXPECT_THAT(failure(), ::testing::HasSubstr(cause));
  }

  // Checks the job, and returns the most device memory that it held.
  std::uint64_t peak_of_correct_run(const ptx::Settings& machine, const BackendOptions& options) {
    ptx::reset(machine);
    EXPECT_EQ(wide_.run_on(*make_cuda_backend(options)), wide_.expected());
    return ptx::counts().peak_bytes;
  }

  Scenario wide_{"", random_graph(100, 6, 40), {point_at(3, 0.7, 0.1)}, {.realizations = 500}};
};

TEST_F(CudaDriver, NamesWhyThereIsNoUsableGpu) {
  EXPECT_EQ(cuda_device_count(), 1);
  expect_unusable({.driver_version = 0}, "no NVIDIA driver is installed");
  expect_unusable({.driver_version = 11040}, "too old: it supports CUDA 11.4");
  expect_unusable({.devices = 0}, "finds no GPU");
  expect_unusable({.architecture = 61}, "(sm_61) is too old: kperc needs Turing");
  expect_unusable({.cooperative_launch = false}, "cooperative launches");
}

TEST_F(CudaDriver, RefusesAnUnknownDeviceOrKernel) {
  EXPECT_THAT(failure({.device = 1}), ::testing::HasSubstr("no GPU 1: this machine has 1"));
  EXPECT_THROW(make_cuda_backend({.kernel = "serial"}), UsageError);
  EXPECT_THAT(failure({.kernel = "serial"}), ::testing::HasSubstr("frontier, counter, scan"));
}

TEST_F(CudaDriver, NarrowsTheBatchToTheLimitAndToFreeMemory) {
  for (const std::string& kernel : cuda_kernel_names()) {
    const std::uint64_t limit = peak_of_correct_run({}, {.kernel = kernel}) / 3;
    EXPECT_LE(peak_of_correct_run({}, {.kernel = kernel, .max_memory = limit}), limit);
    peak_of_correct_run({.memory = limit}, {.kernel = kernel});
    EXPECT_EQ(ptx::counts().failed_allocations, 0U);
  }
}

TEST_F(CudaDriver, RetriesAFailedAllocationWithASmallerBatchAndRemembers) {
  ptx::reset({.max_allocation = 20000});
  const auto backend = make_cuda_backend({});
  EXPECT_EQ(wide_.run_on(*backend), wide_.expected());
  const std::uint64_t failures = ptx::counts().failed_allocations;
  EXPECT_GT(failures, 0U);
  EXPECT_EQ(wide_.run_on(*backend), wide_.expected());
  EXPECT_EQ(ptx::counts().failed_allocations, failures);
}

TEST_F(CudaDriver, SaysWhenNothingFits) {
  for (std::uint64_t bytes = 100; bytes < 10000; bytes += 700) {
    ptx::reset({});
    EXPECT_THAT(failure({.max_memory = bytes}), ::testing::HasSubstr("the memory limit is"));
    ptx::reset({.memory = bytes});
    EXPECT_THAT(failure(), ::testing::HasSubstr("that much is not free"));
  }
}

TEST_F(CudaDriver, MemoryDoesNotGrowWithRealizations) {
  wide_.graph = random_graph(4100, 1, 41);
  wide_.points = {point_at(1, 0, 0)};
  const auto peak = [&](std::uint32_t realizations) {
    ptx::reset({.multiprocessors = 1, .blocks_each = 4});
    wide_.job.realizations = realizations;
    static_cast<void>(wide_.run_on(*make_cuda_backend({})));
    return ptx::counts().peak_bytes;
  };
  const std::uint64_t full_batch = peak(1024);
  EXPECT_EQ(peak(2100), full_batch);
  EXPECT_LT(peak(1), full_batch / 20);
}

TEST_F(CudaDriver, ACurveOfOneRealizationPaysForNoEmptyLanes) {
  const auto sectors = [&](std::uint32_t points, std::uint32_t realizations) {
    ptx::reset({});
    wide_.points.assign(points, point_at(3, 0.7, 0.1));
    wide_.job.realizations = realizations;
    static_cast<void>(wide_.run_on(*make_cuda_backend({})));
    return ptx::counts().kernels["frontier_kernel"].sectors;
  };
  EXPECT_LT(sectors(32, 1), 2 * sectors(1, 32));
}

TEST_F(CudaDriver, FloodsAcrossALatticeWhenUnionFindWouldCostMore) {
  wide_ = {"", lattice_graph(40), {point_at(0, 1, 0)}, {.realizations = 32}};
  peak_of_correct_run({.multiprocessors = 1, .blocks_each = 1}, {});
  EXPECT_GT(ptx::counts().kernels["flood_kernel"].grid_barriers, 70U);
  EXPECT_EQ(ptx::counts().kernels["remainder_kernel"].grid_barriers, 2U);
}

TEST_F(CudaDriver, LaterInstancesAllocateNothing) {
  const auto backend = make_cuda_backend({});
  EXPECT_EQ(wide_.run_on(*backend), wide_.expected());
  const std::uint64_t allocations = ptx::counts().allocations;
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    wide_.graph = random_graph(100, 6, seed);
    EXPECT_EQ(wide_.run_on(*backend), wide_.expected());
  }
  EXPECT_EQ(ptx::counts().allocations, allocations);
}

TEST_F(CudaDriver, ANewGraphGetsTheBatchsRoomIfItNeedsIt) {
  const std::uint64_t limit = peak_of_correct_run({}, {});
  const auto backend = make_cuda_backend({.max_memory = limit});
  EXPECT_EQ(wide_.run_on(*backend), wide_.expected());
  wide_.graph = random_graph(200, 12, 42);
  wide_.job.realizations = 40;
  EXPECT_EQ(wide_.run_on(*backend), wide_.expected());
}

// Pruning, flooding and labelling each take many rounds in one of these.
TEST_F(CudaDriver, FinishesLongCascadesUnderAWatchdog) {
  const Scenario cascade{"", path_graph(400), {point_at(2, 1, 0)}, {.realizations = 1}};
  const Scenario ladder{"", lattice_graph(60), {point_at(3, 1, 0)}, {.realizations = 32}};
  const Scenario wave{"", lattice_graph(50), {point_at(0, 1, 0)}, {.realizations = 32}};
  Scenario pairs{
      "", {300, {}}, {point_at(0, 1, 0)}, {.realizations = 32, .measures = {.second = true}}};
  for (NodeId node = 0; node < pairs.graph.nodes; node += 2)
    pairs.graph.links.push_back({node, node + 1});
  const auto expect_pauses = [](const Scenario& scenario, const std::string& kernel) {
    ptx::reset({.multiprocessors = 1, .blocks_each = 1, .watchdog = 40, .check_races = true});
    EXPECT_EQ(scenario.run_on(*make_cuda_backend({.kernel = kernel})), scenario.expected())
        << kernel;
    EXPECT_TRUE(ptx::counts().branches.contains("paused")) << kernel;
  };
  expect_pauses(cascade, "scan");
  for (const char* kernel : {"frontier", "counter"}) expect_pauses(ladder, kernel);
  expect_pauses(wave, "frontier");
  expect_pauses(pairs, "frontier");
}

TEST_F(CudaDriver, EveryFailedLaunchIsAnErrorThatLeaksNothing) {
  wide_.job = {.sampling = Sampling::kExact, .realizations = 3};
  wide_.points = {{3, 70, 10}};
  ASSERT_EQ(failure(), "no failure");
  const std::uint64_t launches = ptx::counts().launches;
  ASSERT_GT(launches, 10U);
  for (std::uint64_t launch = 1; launch <= launches; ++launch) {
    ptx::reset({.failing_launch = launch});
    EXPECT_THAT(failure(), ::testing::ContainsRegex("the GPU failed.*launch failure"));
    EXPECT_EQ(ptx::live_resources(), 0U);
  }
}

TEST_F(CudaDriver, WaitsOnceForAWholeCurve) {
  ptx::reset({.multiprocessors = 1});
  const Scenario& curve = scenario_named("CurveAlongP");
  const auto backend = make_cuda_backend({});
  const Job job = curve.whole_job();
  prepare_graph(*backend, job);
  ptx::counts() = {};
  run_job(*backend, curve.points, job);
  EXPECT_GE(ptx::counts().launches, 10U);
  EXPECT_EQ(ptx::counts().host_waits, 1U);
}

TEST_F(CudaDriver, DeliversAJobOfSeveralFlights) {
  wide_.graph = path_graph(2);
  wide_.points.clear();
  for (std::uint32_t at = 0; at < 8500; ++at) wide_.points.push_back(point_at(at % 2, at / 9e3, 0));
  wide_.job.realizations = 17;
  peak_of_correct_run({}, {});
}

TEST_F(CudaDriver, StopsInsideALongKernelAndStaysUsable) {
  std::atomic<bool> stop = false;
  Scenario chain{"", path_graph(3000), {point_at(2, 1, 0)}, {.realizations = 1, .stop = &stop}};
  const auto backend = make_cuda_backend({.kernel = "scan"});
  const Job job = chain.whole_job();
  prepare_graph(*backend, job);
  // The sampling kernel comes first, so pruning is already queued when the request arrives.
  ptx::settings().on_launch = [&] { stop = true; };
  EXPECT_THROW(run_job(*backend, chain.points, job), Interrupted);
  EXPECT_TRUE(ptx::counts().branches.contains("stopped_inside_a_kernel"));
  EXPECT_LT(ptx::counts().kernels["scan_kernel"].grid_barriers, 40U);
  ptx::settings().on_launch = nullptr;
  EXPECT_EQ(wide_.run_on(*backend), wide_.expected());
}

TEST_F(CudaDriver, ProfilesEveryStageOnce) {
  const auto backend = make_cuda_backend({.profile = true});
  EXPECT_EQ(wide_.run_on(*backend), wide_.expected());
  const Profile profile = backend->take_profile();
  for (const double seconds : {profile.sample_seconds, profile.prune_seconds, profile.label_seconds,
                               profile.count_seconds}) {
    EXPECT_GT(seconds, 0);
  }
  EXPECT_GT(profile.rounds, 2U);
  EXPECT_GT(profile.links_visited, 2 * wide_.graph.links.size());
  EXPECT_EQ(profile.peak_bytes, ptx::counts().peak_bytes);
  const Profile next = backend->take_profile();
  EXPECT_EQ(next.prune_seconds, 0);
  EXPECT_EQ(next.links_visited, 0U);
}

}  // namespace
}  // namespace kperc::test
