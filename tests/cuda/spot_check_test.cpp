// The check against the reference that every run on a GPU gets.
#include <gmock/gmock.h>

#include <future>

#include "src/compute/verifier.hpp"
#include "tests/cuda/scenarios.hpp"
#include "tests/ptx/machine.hpp"
#include "tests/run/support.hpp"

namespace kperc::ensemble_tests {
namespace {

TEST(SpotCheck, DoesNotHoldUpTheBackend) {
  const std::vector points{test::point_at(0, 1, 0)};
  std::promise<void> backend_has_gone_on;
  const auto slow_graph = [go_on = backend_has_gone_on.get_future().share()](std::uint32_t) {
    go_on.wait();
    return std::make_shared<const Graph>(test::path_graph(5));
  };
  Verifier verifier(std::nullopt, true);
  verifier.begin_chunk(0, 1);
  verifier.start(
      {.network = {.nodes = 5, .graph = slow_graph}, .points = points, .realizations = 1}, 0,
      [](std::size_t) { return "here"; });
  verifier.take_answers({.sizes = {{5, 4, 0}}});
  EXPECT_FALSE(verifier.settle(false));
  backend_has_gone_on.set_value();
  EXPECT_THAT(error_of([&] { verifier.settle(true); }),
              ::testing::HasSubstr("found core 5, giant 4, but the reference core 5, giant 5"));
}

TEST(SpotCheck, ADifferenceFailsTheRunAndNothingOfItIsSaved) {
  ptx::reset({});
  const ScratchFolder folder;
  Parameters job = small_job();
  job.backend = "cuda";
  const auto right = simulate(job).rows;
  job.checkpoint = folder / "run.ckpt";
  const auto spoil = [](const Job& /*job*/, std::span<Sizes> sizes) {
    for (Sizes& each : sizes) ++each.core;
  };
  EXPECT_THAT(error_of([&] { run_job(job, tapped(spoil)); }),
              ::testing::HasSubstr("verification failed"));
  EXPECT_EQ(simulate(job).rows, right);
}

}  // namespace
}  // namespace kperc::ensemble_tests
