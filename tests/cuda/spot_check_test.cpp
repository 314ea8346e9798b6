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
  Verifier verifier(std::nullopt, {.wanted = true}, {.nodes = 5}, 1);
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

TEST(SpotCheck, OfALargeGraphIsBoundedAndSaysWhatItChecked) {
  for (const bool drawn_on_device : {true, false}) {
    ptx::reset({});
    Parameters job{.model = "er",
                   .nodes = {1000},
                   .c = {3},
                   .K = {2},
                   .p = {0.9},
                   .realizations = 32,
                   .backend = "cuda"};
    if (!drawn_on_device) {
      job.model = "square";
      job.nodes = {900};
      job.c = {};
    }
    std::string notes;
    job.observer.note = [&](std::string_view line) { notes += line; };
    run_job(job, {.spot_checks = {.most_elements = 2000}});
    EXPECT_THAT(notes, ::testing::HasSubstr(drawn_on_device ? "on a smaller graph, of 256 nodes"
                                                            : "against the CPU backend"));

    EnsembleOptions spoiled = tapped([](const Job& /*job*/, std::span<Sizes> sizes) {
      for (Sizes& each : sizes) ++each.core;
    });
    spoiled.spot_checks.most_elements = 2000;
    EXPECT_THAT(error_of([&] { run_job(job, spoiled); }),
                ::testing::HasSubstr("verification failed"));
  }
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
