// The compiled CUDA backend on real hardware. Every test is skipped where there is no GPU.
#include "tests/cuda/scenarios.hpp"

namespace kperc::test {
namespace {

std::vector<BackendCase> gpu_cases() {
  std::vector<std::string> kernels = cuda_kernel_names();
  if (kernels.empty()) kernels = {"without_nvcc"};
  std::vector<BackendCase> cases;
  cases.reserve(kernels.size());
  for (const std::string& kernel : kernels) {
    cases.push_back({kernel, [=] {
                       return cuda_device_count() > 0 ? make_cuda_backend({.kernel = kernel})
                                                      : nullptr;
                     }});
  }
  return cases;
}

TEST_P(BackendProperties, CornersOfTheKernelsRepeatedly) {
  for (const Scenario& scenario : scenarios()) {
    const std::vector<Sizes> expected = scenario.expected();
    for (int repeat = 0; repeat < 20; ++repeat) {
      ASSERT_EQ(scenario.run_on(*backend_), expected) << scenario.name;
    }
  }
}

// Too large for the interpreter or the reference. properties_test.cpp has a smaller one.
TEST_P(BackendProperties, FullGridsAgreeWithTheCpuBackend) {
  std::vector<Point> points{point_at(3, 0.3, 0.02), point_at(3, 0.1, 0.05)};
  for (int step = 0; step <= 10; ++step) points.push_back(point_at(2, step / 10.0, 0.1));
  const auto cpu = make_cpu_backend({});
  for (const Graph& graph : {random_graph(100000, 10, 30), lattice_graph(200), star_graph(50000)}) {
    for (Job job :
         {Job{.realizations = 2100}, Job{.realizations = 3, .measures = {.second = true}}}) {
      job.network = network_of(graph);
      EXPECT_TRUE(run_job(*backend_, points, job) == run_job(*cpu, points, job))
          << graph.nodes << " nodes, " << job.realizations << " realizations";
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Gpu, BackendProperties, ::testing::ValuesIn(gpu_cases()),
                         ::testing::PrintToStringParamName());

}  // namespace
}  // namespace kperc::test
