#include "src/bench/bench.hpp"

#include <gmock/gmock.h>

#include <set>

#include "kperc/error.hpp"
#include "src/bench/timing.hpp"
#include "tests/options/settings_of.hpp"

namespace kperc {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

using Fault = std::function<void(unsigned run, std::span<Sizes> sizes)>;

// The reference, but for what `fault` does to its results.
class FaultyBackend final : public Backend {
 public:
  explicit FaultyBackend(Fault fault) : fault_(std::move(fault)) {}

  [[nodiscard]] std::string describe() const override { return "faulty"; }
  [[nodiscard]] Approach approach(const Job& /*job*/) const override { return {"faulty", 1, 32}; }
  Profile take_profile() override { return {}; }

  std::string_view run(const Job& job, Results& results) override {
    sound_->run(job, results);
    if (job.points.front().spared != 0) fault_(runs_++, results.sizes);
    return "faulty";
  }

 private:
  std::unique_ptr<Backend> sound_ = make_reference_backend({});
  Fault fault_;
  unsigned runs_ = 0;
};

Timing time_with_fault(const Fault& fault, std::optional<std::uint64_t> verify = {}) {
  const Settings settings =
      settings_of("bench", {.nodes = {50}, .p = {0.4, 0.6, 0.8}, .verify = verify});
  return time_workload(bench_workloads(settings, {}).front(),
                       [&](bool) { return std::make_unique<FaultyBackend>(fault); }, settings,
                       {.repeats = 3, .realizations = 40});
}

TEST(Bench, CountsItsRunsAndChecks) {
  const Fault none = [](unsigned, std::span<Sizes>) {};
  const Timing timing = time_with_fault(none);
  EXPECT_EQ(timing.seconds.size(), 3U);
  EXPECT_EQ(timing.realizations, 40U);
  EXPECT_EQ(timing.verified, 16U);
  EXPECT_EQ(time_with_fault(none, 0).verified, 0U);
  EXPECT_EQ(time_with_fault(none, 1000).verified, 120U);
}

TEST(Bench, CatchesAWrongResultAtEitherEnd) {
  const auto differs = ThrowsMessage<Error>(HasSubstr("differs from the reference"));
  EXPECT_THAT([] { time_with_fault([](unsigned, auto sizes) { ++sizes.front().core; }); }, differs);
  EXPECT_THAT([] { time_with_fault([](unsigned, auto sizes) { ++sizes.back().giant; }); }, differs);
}

TEST(Bench, VerifyReachesEveryResult) {
  EXPECT_THAT([] { time_with_fault([](unsigned, auto sizes) { ++sizes[41].giant; }, 40); },
              ThrowsMessage<Error>(HasSubstr("realization 1 of point 1")));
}

TEST(Bench, CatchesARunThatDiffersFromTheOthers) {
  const Fault third_run = [](unsigned run, auto sizes) { sizes[7].core += run == 2 ? 1 : 0; };
  EXPECT_THAT([&] { time_with_fault(third_run); }, ThrowsMessage<Error>(HasSubstr("two runs")));
}

TEST(Bench, AnotherKernelCatchesWhatTheFewChecksMiss) {
  const Timing sound = time_with_fault([](unsigned, auto) {});
  const Timing faulty = time_with_fault([](unsigned, auto sizes) { ++sizes[41].giant; });
  require_same_sizes(sound, sound);
  EXPECT_THAT([&] { require_same_sizes(faulty, sound); },
              ThrowsMessage<Error>(HasSubstr("realization 1 of point 1")));
}

TEST(Bench, TheMedianOfAnEvenCountIsBetweenTheMiddleTwo) {
  EXPECT_EQ((Timing{.seconds = {1, 2, 9}}.median_seconds()), 2);
  EXPECT_EQ((Timing{.seconds = {1, 2, 4, 9}}.median_seconds()), 3);
}

TEST(Bench, HasARowForEveryKernel) {
  const Table table =
      bench(settings_of("bench", {.nodes = {200}, .p = {0.7}}), {.repeats = 1, .realizations = 33});
  std::set<std::string> kernels;
  for (const auto& row : table.rows) {
    kernels.insert(std::get<std::string>(row[table.index_of("backend")]) + "/" +
                   std::get<std::string>(row[table.index_of("kernel")]));
  }
  std::set<std::string> expected{"reference/serial", "plain/plain-loop"};
  for (const std::string& name : cpu_kernel_names()) expected.insert("cpu/" + name);
  if (cuda_device_count() > 0) {
    for (const std::string& name : cuda_kernel_names()) expected.insert("cuda/" + name);
  }
  EXPECT_EQ(kernels, expected);
  EXPECT_EQ(table.rows.size(), expected.size());
}

TEST(Bench, KeepsTheFinishedRowsWhenStopped) {
  std::atomic<bool> stop = false;
  const Observer observer{.progress = [&](double) { stop = true; }, .stop = &stop};
  const Table table =
      bench(settings_of("bench", {.nodes = {50}, .observer = observer}), {.realizations = 1});
  EXPECT_TRUE(table.partial);
  EXPECT_EQ(table.rows.size(), 1U);
}

}  // namespace
}  // namespace kperc
