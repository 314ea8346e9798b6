// What tallying, pacing and --samples cost a realization, around a backend that does nothing.
#include <benchmark/benchmark.h>

#include "src/options/check.hpp"
#include "src/run/ensemble.hpp"

namespace kperc {
namespace {

class IdleBackend final : public Backend {
 public:
  [[nodiscard]] std::string describe() const override { return "idle"; }
  [[nodiscard]] Approach approach(const Job& /*job*/) const override { return {"idle", 1, 512}; }
  std::string_view run(const Job& job, Results& results) override {
    results.sizes.assign(job.points.size() * job.realizations, {6500, 6400});
    return "idle";
  }
  Profile take_profile() override { return {}; }
};

void ensemble_overhead(benchmark::State& state) {
  constexpr std::int64_t kCells = 10'000'000;
  const std::int64_t points = state.range(0);
  Parameters parameters{.model = "er", .nodes = {10'000}, .c = {4}, .K = {3}};
  for (std::int64_t point = 0; point < points; ++point) {
    parameters.p.push_back(static_cast<double>(point) / static_cast<double>(points));
  }
  parameters.realizations = kCells / points;
  parameters.samples = state.range(1) == 0 ? "" : "/dev/null";
  parameters.backend = "reference";
  const Settings settings = checked_settings({parameters}, {.grid = true, .ensemble = true});
  EnsembleOptions options;
  options.backend_factory = [](const BackendChoice&) { return std::make_unique<IdleBackend>(); };
  while (state.KeepRunningBatch(kCells)) {
    benchmark::DoNotOptimize(run_ensemble(settings, options));
  }
}

BENCHMARK(ensemble_overhead)
    ->ArgNames({"points", "samples"})
    ->ArgsProduct({{1, 1000}, {0, 1}})
    ->MeasureProcessCPUTime();

}  // namespace
}  // namespace kperc
