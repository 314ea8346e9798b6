// The kernels of examples/kernels, and one that is wrong.
#include <gmock/gmock.h>

#include "kernels/backend.hpp"
#include "kperc/kernel.hpp"
#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"

namespace kperc {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

const ExtraKernel kIdle(ExtraKernel::kCpu, "idle", [](const PruningProblem& /*problem*/) {});

Parameters small_job() {
  Parameters job;
  job.model = "er";
  job.c = {5};
  job.nodes = {40};
  job.K = {2, 3};
  job.p = {0.6, 0.9};
  job.q = {0.1};
  job.realizations = 70;
  return job;
}

void check_kernel(const char* backend, const char* kernel) {
  Parameters curve = small_job();
  curve.q = {0, 0.1, 0.2, 0.3};
  curve.realizations = 3;
  curve.instances = 3;
  Parameters wide = small_job();
  wide.p = {0.7};
  wide.realizations = 1100;
  for (Parameters job : {small_job(), curve, wide}) {
    job.backend = "reference";
    const Table expected = simulate(job);
    job.backend = backend;
    job.kernel = kernel;
    EXPECT_EQ(simulate(job).rows, expected.rows);
    job.share = {0.5};
    EXPECT_THAT([&] { simulate(job); }, ThrowsMessage<UsageError>(HasSubstr("cannot serve")));
  }
}

TEST(ExampleKernel, OnTheCpuGivesTheReferencesIntegers) { check_kernel("cpu", "queue"); }

TEST(ExampleKernel, OnTheGpuGivesTheReferencesIntegers) {
  if (cuda_kernel_names().empty()) GTEST_SKIP() << "built without CUDA";
  check_kernel("cuda", "rounds");
}

TEST(ExtraKernel, ThatIsWrongLosesItsRowAndIsNamed) {
  Request request{small_job()};
  request.parameters.kernel = "idle,queue";
  request.options = {{"realizations", "70"}};
  const Command& bench = find_command("bench");
  Settings settings = bench.check(request);
  std::string failures;
  settings.late_failure = [&](const Error& error) { failures += error.what(); };
  const Table table = bench.run(request, settings).table.value_or(Table{});
  ASSERT_EQ(table.rows.size(), 1);
  EXPECT_EQ(table.rows[0][table.index_of("kernel")], Cell("queue"));
  EXPECT_THAT(failures, testing::AllOf(HasSubstr("kernel idle"), HasSubstr("from the reference")));
}

}  // namespace
}  // namespace kperc
