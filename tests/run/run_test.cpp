#include <atomic>
#include <cmath>
#include <set>

#include "tests/run/support.hpp"

namespace kperc::ensemble_tests {
namespace {

TEST(Run, GivesABackendAllPointsInWholeBatches) {
  Parameters job = small_job();
  job.realizations = 1'000'000;
  std::uint64_t next = 0;
  int jobs = 0;
  const auto watch = [&](const Job& given, std::span<Sizes> sizes) {
    EXPECT_EQ(given.points.size(), 6U);
    EXPECT_EQ(given.first_realization, next);
    EXPECT_EQ(next % 512, 0U);
    EXPECT_LE(sizes.size(), 1U << 18);
    next += given.realizations;
    ++jobs;
  };
  run_job(job, tapped(watch, 512, false));
  EXPECT_EQ(next, job.realizations);
  EXPECT_LT(jobs, 100);
}

TEST(Run, CutsALargeGridBetweenCurves) {
  Parameters job = small_job();
  job.K = {1, 2, 3, 4};
  job.q = {0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6};
  job.realizations = 96;
  const auto whole = simulate(job).rows;
  job.max_memory = 200'000;
  const auto watch = [](const Job& given, std::span<Sizes> /*sizes*/) {
    EXPECT_LT(given.points.size(), 84U);
    EXPECT_EQ(given.points.size() % 7, 0U);
  };
  EXPECT_EQ(simulation_table(run_job(job, tapped(watch))).rows, whole);
}

TEST(Run, GivesABackendAsManyInstancesAsItAsksForWithTheirOrders) {
  Parameters job = small_job();
  job.instances = 8;
  job.realizations = 5;
  job.scheme = job.attack = {"degree"};
  std::vector<std::uint32_t> counts;
  const auto watch = [&](const Job& given, std::span<Sizes> /*sizes*/) {
    counts.push_back(given.network.count);
  };
  EXPECT_EQ(simulation_table(run_job(job, tapped(watch))).rows, simulate(job).rows);
  EXPECT_THAT(counts, ::testing::ElementsAre(3, 3, 2));
}

TEST(Run, AFailureAmongInstancesSideBySideLosesNothing) {
  const ScratchFolder folder;
  Parameters job = small_job();
  job.instances = 12;
  job.realizations = 40;
  job.samples = folder / "whole.csv";
  const Table whole = simulate(job);
  job.threads = 3;
  job.samples = folder / "resumed.csv";
  job.checkpoint = folder / "run.ckpt";
  for (const std::uint32_t failing : {1, 7}) {
    const auto fail = [&](const Job& given, std::span<Sizes> /*sizes*/) {
      if (failing - given.stream.instance < given.network.count) throw Error("planted");
    };
    EXPECT_EQ(error_of([&] { run_job(job, tapped(fail)); }), "planted");
  }
  EXPECT_EQ(simulate(job).rows, whole.rows);
  EXPECT_TRUE(contents_of(job.samples) == contents_of(folder / "whole.csv"));
}

TEST(Run, VerifyNamesAWrongAnswer) {
  Parameters job = small_job();
  const auto spoil = [](const Job& given, std::span<Sizes> sizes) {
    if (given.first_realization == 32) ++sizes[sizes.size() - given.realizations].giant;
  };
  EXPECT_EQ(error_of([&] { run_job(job, tapped(spoil)); }), "");
  job.verify = 40;
  EXPECT_THAT(error_of([&] { run_job(job, tapped(spoil)); }),
              ::testing::HasSubstr("verification failed in realization 32 of instance 0 at N = 40, "
                                   "K = 3, p = 0.75, q = 0.1"));
}

TEST(Run, BenefitIsPairedWithTheSameRealizationAtZero) {
  Parameters job = small_job();
  job.K = {2};
  job.p = {0.7};
  job.q = {0.01};
  job.realizations = 2000;
  const PointResult alone = run_job(job, {.goal = {.tallies = {&kBenefitTally}}}).points[0];
  job.q = {0, 0.01};
  const std::vector<PointResult> both =
      run_job(job, {.goal = {.tallies = {&kBenefitTally}}}).points;
  EXPECT_EQ(both[0].benefit.mean, 0.0);
  EXPECT_EQ(both[1].benefit.se, alone.benefit.se);
  EXPECT_NEAR(alone.benefit.mean.value_or(0),
              both[1].ng.mean.value_or(0) - both[0].ng.mean.value_or(0), 1e-15);
  EXPECT_LT(alone.benefit.se.value_or(1), alone.ng.se.value_or(0) / 3);
}

TEST(Run, StoppedRunReportsWhatItDid) {
  Parameters job = small_job();
  job.realizations = 1'000'000'000'000;
  int jobs = 0;
  const auto stop_third = [&](const Job& /*given*/, std::span<Sizes> /*sizes*/) {
    if (++jobs == 3) throw Interrupted();
  };
  const EnsembleResult stopped = run_job(job, tapped(stop_third));
  EXPECT_TRUE(stopped.partial);
  job.realizations = stopped.points[0].realizations;
  EXPECT_EQ(simulation_table(stopped).rows, simulate(job).rows);

  const std::atomic<bool> stop = true;
  job.observer.stop = &stop;
  EXPECT_THROW(run_job(job), Interrupted);
}

TEST(Run, ProgressRisesFromZeroToOne) {
  Parameters job = small_job();
  job.nodes = {40, 60};
  job.target_se = 0.01;
  job.realizations = 1000;
  std::vector<double> shown;
  job.observer.progress = [&](double fraction) { shown.push_back(fraction); };
  run_job(job);
  EXPECT_EQ(shown.front(), 0);
  EXPECT_EQ(shown.back(), 1);
  EXPECT_TRUE(std::is_sorted(shown.begin(), shown.end()));
}

TEST(Run, TargetStopsEachPointAtTheFirstCountThatMeetsIt) {
  Parameters job = small_job();
  job.realizations = 1300;
  job.target_se = 0.0045;
  std::set<std::uint64_t> counts;
  for (const PointResult& point : run_job(job).points) {
    Parameters alone = small_job();
    alone.K = {point.k};
    alone.p = {point.p};
    PointResult expected;
    for (const std::uint64_t count : {256, 512, 768, 1024, 1300}) {
      alone.realizations = count;
      expected = run_job(alone).points[0];
      const double mean = *expected.ng.mean;
      const double farthest = std::max(mean, std::min(1.0, point.p + job.q[0]) - mean);
      if (std::hypot(*expected.ng.se, farthest / static_cast<double>(count)) < job.target_se) break;
    }
    EXPECT_EQ(point.realizations, expected.realizations);
    EXPECT_EQ(point.ng.mean, expected.ng.mean);
    const double unseen =
        std::max(*point.n.mean, std::min(1.0, point.p + job.q[0]) - *point.n.mean);
    EXPECT_DOUBLE_EQ(*point.n.se,
                     std::hypot(*expected.n.se, unseen / static_cast<double>(point.realizations)));
    counts.insert(point.realizations);
  }
  EXPECT_GE(counts.size(), 3U);
}

}  // namespace
}  // namespace kperc::ensemble_tests
