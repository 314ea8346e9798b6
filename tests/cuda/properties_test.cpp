// Every pruning kernel against the reference, on the interpreter with its race detector on.
#include <cstdlib>
#include <set>

#include "tests/cuda/scenarios.hpp"
#include "tests/ptx/machine.hpp"

namespace kperc::test {
namespace {

// Each test has schedules of its own, and PTXRUN_SEED gives every test new ones.
std::uint64_t first_schedule() {
  const char* const chosen = std::getenv("PTXRUN_SEED");
  std::uint64_t seed = chosen == nullptr ? 0 : std::stoull(chosen);
  const std::string name = ::testing::UnitTest::GetInstance()->current_test_info()->name();
  for (const char letter : name) seed = seed * 31 + static_cast<unsigned char>(letter);
  return seed;
}

std::unique_ptr<Backend> make_watched_backend(const std::string& kernel, std::uint64_t schedule,
                                              const std::string& method = "") {
  const std::uint64_t seed = first_schedule() + schedule;
  ptx::reset({.multiprocessors = 1,
              .blocks_each = static_cast<int>(2 + seed % 3),
              .seed = seed,
              .wild = schedule % 2 == 1,
              .check_races = true});
  return make_cuda_backend({.kernel = kernel, .method = method});
}

// Makes sure that every descent goes by one method.
class Descending final : public Backend {
 public:
  Descending(const std::string& kernel, std::string method)
      : method_(std::move(method)), backend_(make_watched_backend(kernel, 0, method_)) {}

  [[nodiscard]] std::string describe() const override { return backend_->describe(); }
  [[nodiscard]] Approach approach(const Job& job) const override { return backend_->approach(job); }
  Profile take_profile() override { return backend_->take_profile(); }
  std::string_view run(const Job& job, Results& results) override {
    const std::string_view ran = backend_->run(job, results);
    EXPECT_EQ(ran == method_, job.measures.descent.has_value()) << ran;
    return ran;
  }

 private:
  std::string method_;
  std::unique_ptr<Backend> backend_;
};

// Descents use no pruning kernel, so their methods take turns.
std::vector<BackendCase> interpreted_cases() {
  std::vector<BackendCase> cases;
  for (const std::string& kernel : cuda_kernel_names()) {
    const char* const method = cases.size() == 1 ? "bisect" : "walk";
    cases.push_back({kernel, [=] { return std::make_unique<Descending>(kernel, method); }});
  }
  return cases;
}

INSTANTIATE_TEST_SUITE_P(Ptx, BackendProperties, ::testing::ValuesIn(interpreted_cases()),
                         ::testing::PrintToStringParamName());

class PtxSchedules : public ::testing::TestWithParam<Scenario> {};

// Every other schedule is wild.
TEST_P(PtxSchedules, AllGiveTheReferenceAndReachTheirBranches) {
  const Scenario& scenario = GetParam();
  const std::vector<Sizes> expected = scenario.expected();
  const std::vector<std::string> kernels = cuda_kernel_names();
  const std::uint64_t default_schedules = scenario.points.size() > 2 ? 1 : 4;
  std::set<std::string> branches;
  std::uint64_t schedule = 0;
  for (const std::string& kernel : kernels) {
    const bool is_default = kernel == kernels.front();
    const std::uint64_t end = schedule + (is_default ? default_schedules : default_schedules / 2);
    for (; schedule < end; ++schedule) {
      ASSERT_EQ(scenario.run_on(*make_watched_backend(kernel, schedule)), expected)
          << kernel << ", schedule " << schedule;
      if (is_default) branches.merge(ptx::counts().branches);
    }
  }
  for (const std::string& branch : scenario.branches) {
    EXPECT_TRUE(branches.contains(branch)) << branch;
  }
}

// A real grid has more blocks than most of these jobs have work for.
TEST(PtxGrids, ManyBlocksGiveTheReference) {
  for (const char* name : {"Avalanche", "Hubs", "Chain", "NoGiant", "ManyComponents"}) {
    const Scenario& scenario = scenario_named(name);
    ptx::reset({.multiprocessors = 8, .seed = first_schedule(), .wild = true, .check_races = true});
    EXPECT_EQ(scenario.run_on(*make_cuda_backend({})), scenario.expected()) << name;
  }
}

// An A100's grid, with work for every block.
TEST(PtxGrids, AFullGridAgreesWithTheCpuBackend) {
  const Scenario full{
      "", random_graph(3500, 6, 30), {point_at(3, 0.62, 0.03)}, {.realizations = 1024}};
  ptx::reset({.multiprocessors = 108, .seed = first_schedule()});
  EXPECT_TRUE(full.run_on(*make_cuda_backend({})) == full.run_on(*make_cpu_backend({})));
}

INSTANTIATE_TEST_SUITE_P(Ptx, PtxSchedules, ::testing::ValuesIn(scenarios()),
                         ::testing::PrintToStringParamName());

}  // namespace
}  // namespace kperc::test
