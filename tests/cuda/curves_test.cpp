// Curves that the CUDA backend does whole.
#include <numeric>
#include <random>

#include "kernels/model/curves.hpp"
#include "kperc/error.hpp"
#include "tests/cuda/scenarios.hpp"
#include "tests/ptx/machine.hpp"

namespace kperc::test {
namespace {

// Two curves along one axis, which differ in everything else.
Scenario random_curves(std::uint64_t trial, std::vector<std::uint32_t>& ranks) {
  std::mt19937_64 random(trial);
  const auto nodes = static_cast<NodeId>(1 + random() % 90);
  Scenario curves{"",
                  random_graph(nodes, 1 + static_cast<double>(random() % 9), trial),
                  {},
                  {.stream = {random(), 3},
                   .first_realization = random() % 99,
                   .realizations = static_cast<std::uint32_t>(8 + random() % 30)}};
  ranks.resize(nodes);
  std::iota(ranks.begin(), ranks.end(), 0);
  std::shuffle(ranks.begin(), ranks.end(), random);
  if (trial % 4 == 0) curves.job.scheme = on_every_graph(ranks);
  const std::uint64_t tops[] = {kCertain, trial % 4 == 0 ? nodes : kCertain,
                                curves.graph.links.size()};
  const auto level = [&](Axis axis) { return tops[static_cast<int>(axis)] * (random() % 41) / 40; };
  for (std::uint32_t curve = 0; curve < 2; ++curve) {
    Point point{.k = static_cast<std::uint32_t>(2 * (random() % 3)) + curve,
                .spared = level(Axis::kSpared),
                .reinforced = level(Axis::kReinforced) / 4,
                .links = random() % 2 == 0 ? level(Axis::kLinks) : kAllLinks,
                .anchor = random() % 3 == 0 ? static_cast<NodeId>(random() % nodes) : kNoNode};
    for (int step = 0; step < 26; ++step) {
      if (trial % 3 == 0) point.spared = level(Axis::kSpared);
      if (trial % 3 == 1) point.reinforced = level(Axis::kReinforced);
      if (trial % 3 == 2) point.links = level(Axis::kLinks);
      curves.points.push_back(point);
    }
  }
  return curves;
}

TEST(WholeCurves, RandomOnesGiveTheReference) {
  std::vector<std::uint32_t> ranks;
  for (std::uint64_t trial = 0; trial < 24; ++trial) {
    const Scenario curves = random_curves(trial, ranks);
    ptx::reset({.seed = trial, .wild = trial % 5 == 0, .check_races = true});
    ASSERT_EQ(curves.run_on(*make_cuda_backend({})), curves.expected()) << trial;
    EXPECT_TRUE(ptx::counts().kernels.contains("prune_curve_kernel")) << trial;
  }
}

// The teams of three small stars idle through a large one's links, at the last step that a byte can
// hold. The large one joins late, so it reads most of its links at every visit.
TEST(WholeCurves, ALongRowBesideShortOnesSpoilsNoCount) {
  Scenario curve{"", {.nodes = 630}, {}, {.realizations = 32}};
  std::vector<std::uint32_t> needs{400, 8, 8, 8};
  needs.resize(curve.graph.nodes);
  curve.job.needs.by_node = needs;
  for (NodeId leaf = 4; leaf < curve.graph.nodes; ++leaf)
    curve.graph.links.push_back({leaf < 34 ? 1 + leaf % 3 : 0, leaf});
  for (int step = 0; step < 127; ++step) curve.points.push_back(point_at(8, step / 160.0, 0));
  ptx::reset({});
  EXPECT_TRUE(curve.run_on(*make_cuda_backend({.method = "curves"})) == curve.expected());
  EXPECT_TRUE(ptx::counts().kernels.contains("prune_curve_kernel"));
}

TEST(WholeCurves, TakeFiveLaunchesAndAThirdOfTheSectorsOfTheirPoints) {
  Scenario curve{"", random_graph(500, 10, 1), {}, {.realizations = 64}};
  for (int step = 0; step <= 100; ++step) curve.points.push_back(point_at(3, step / 100.0, 0.05));
  const auto sectors = [&](const std::string& kernel) {
    const auto backend = make_cuda_backend({.kernel = kernel});
    const Job job = curve.whole_job();
    prepare_graph(*backend, job);
    ptx::reset({});
    run_job(*backend, curve.points, job);
    std::uint64_t sum = 0;
    for (const auto& [name, counted] : ptx::counts().kernels) sum += counted.sectors;
    return sum;
  };
  const std::uint64_t by_points = sectors("scan");
  EXPECT_LT(3 * sectors("frontier"), by_points);
  EXPECT_EQ(ptx::counts().launches, 5U);
}

TEST(WholeCurves, StopInsideAnyKernelAndStayUsable) {
  std::atomic<bool> stop = false;
  Scenario curve{"", lattice_graph(24), {}, {.realizations = 8, .stop = &stop}};
  for (int step = 0; step <= 20; ++step) curve.points.push_back(point_at(0, step / 20.0, 0));
  ptx::reset({});
  const auto backend = make_cuda_backend({});
  const Job job = curve.whole_job();
  prepare_graph(*backend, job);
  for (int launch = 1; launch <= 4; ++launch) {
    ptx::settings().on_launch = [&, left = launch]() mutable { stop = --left <= 0; };
    EXPECT_THROW(run_job(*backend, curve.points, job), Interrupted);
    stop = false;
  }
  ptx::settings().on_launch = nullptr;
  EXPECT_EQ(curve.run_on(*backend), curve.expected());
}

TEST(WholeCurves, GoOnAfterAPauseAndInLittleMemory) {
  Scenario curve{"", path_graph(150), {}, {.realizations = 40}};
  for (int step = 0; step < 60; ++step)
    curve.points.push_back(point_at(step % 2 == 0 ? 2 : 0, (step + 2 - step % 2) / 60.0, 0.002));
  const std::vector<Sizes> expected = curve.expected();
  ptx::reset({.watchdog = 40, .check_races = true});
  EXPECT_EQ(curve.run_on(*make_cuda_backend({})), expected);
  EXPECT_TRUE(ptx::counts().branches.contains("paused"));
  for (const std::uint64_t limit : {150000, 50000}) {
    ptx::reset({});
    EXPECT_EQ(curve.run_on(*make_cuda_backend({.max_memory = limit})), expected);
    EXPECT_EQ(ptx::counts().kernels.contains("prune_curve_kernel"), limit == 150000);
  }
}

}  // namespace
}  // namespace kperc::test
