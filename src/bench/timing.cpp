#include "src/bench/timing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc {
namespace {

// Without -R a run doubles until it lasts this long, or holds this many results.
constexpr double kShortestRunSeconds = 0.05;
constexpr std::size_t kMostTimedResults = std::size_t{1} << 22;
constexpr std::uint64_t kDefaultSpotChecks = 16;

// A job and its latest results.
struct TimedJob {
  Job job;
  std::vector<Sizes> sizes;

  void resize(std::uint32_t realizations) {
    const std::size_t results = job.points.size() * realizations;
    require_host_memory(
        3.0 * sizeof(Sizes) * static_cast<double>(results),
        fmt::format("timing {} realizations of {} points", realizations, job.points.size()));
    job.realizations = realizations;
    sizes.resize(results);
  }

  double seconds_on(Backend& backend) {
    Results results;
    results.sizes = std::move(sizes);
    const Stopwatch stopwatch;
    backend.run(job, results);
    sizes = std::move(results.sizes);
    return stopwatch.seconds();
  }

  double repeat_on(Backend& backend, const std::vector<Sizes>& expected) {
    const double seconds = seconds_on(backend);
    if (sizes != expected) throw Error("two runs of the same realizations gave different results");
    return seconds;
  }
};

// The first run pays for allocation and compilation, so it never sets the length.
void warm_up(TimedJob& timed, Backend& backend, std::optional<std::uint64_t> realizations) {
  timed.resize(
      static_cast<std::uint32_t>(realizations.value_or(backend.approach(timed.job).realizations)));
  timed.seconds_on(backend);
  if (realizations) return;
  while (2 * timed.sizes.size() <= kMostTimedResults &&
         timed.seconds_on(backend) < kShortestRunSeconds) {
    timed.resize(2 * timed.job.realizations);
  }
}

// The `index`th of `count` numbers spread evenly from 0 to `size` - 1.
std::uint64_t spread_over(std::uint64_t size, std::uint64_t index, std::uint64_t count) {
  return count == 1 ? size - 1 : index * (size - 1) / (count - 1);
}

void check_timed_result(Backend& reference, const TimedJob& timed, std::size_t point,
                        std::uint64_t realization) {
  Job job = timed.job;
  job.points = job.points.subspan(point, 1);
  job.first_realization = realization;
  job.realizations = 1;
  Results results;
  reference.run(job, results);
  const Sizes expected = results.sizes.front();
  const Sizes found = timed.sizes[point * timed.job.realizations + realization];
  if (found == expected) return;
  throw Error(
      fmt::format("realization {} of point {} differs from the reference: core, giant and second "
                  "are {}, {} and {}, not {}, {} and {}",
                  realization, point, found.core, found.giant, found.second, expected.core,
                  expected.giant, expected.second));
}

// --verify N checks N realizations of every point; without it, a diagonal of both is checked.
std::uint64_t check_timed_results(const TimedJob& timed, std::optional<std::uint64_t> verify) {
  const auto reference = make_reference_backend({});
  const std::uint64_t points = timed.job.points.size();
  const std::uint64_t realizations = timed.job.realizations;
  const std::uint64_t count = verify ? std::min(*verify, realizations)
                                     : std::min(kDefaultSpotChecks, std::max(points, realizations));
  for (std::uint64_t index = 0; index < count; ++index) {
    const std::uint64_t first = verify ? 0 : spread_over(points, index, count);
    for (std::uint64_t point = first; point < (verify ? points : first + 1); ++point) {
      check_timed_result(*reference, timed, point, spread_over(realizations, index, count));
    }
  }
  return verify ? count * points : count;
}

}  // namespace

double Timing::median_seconds() const {
  return (seconds[(seconds.size() - 1) / 2] + seconds[seconds.size() / 2]) / 2;
}

Timing time_workload(const Workload& workload, const BackendMaker& make, const Settings& settings,
                     const BenchOptions& options) {
  TimedJob timed{{.network = one_graph(workload.graph),
                  .stream = {settings.seed},
                  .sampling = settings.sampling,
                  .points = workload.points,
                  .realizations = 1024,
                  .measures = {.second = settings.second},
                  .stop = settings.observer.stop}};
  Timing timing;
  std::unique_ptr<Backend> backend = make(false);
  const Stopwatch loading;
  const Point empty{.spared = 0};
  Results unused;
  backend->run({.network = timed.job.network, .points = {&empty, 1}, .realizations = 32}, unused);
  timing.load_seconds = loading.seconds();
  timing.hardware = backend->describe();

  warm_up(timed, *backend, options.realizations);
  timing.realizations = timed.job.realizations;
  timing.seconds = {timed.seconds_on(*backend)};
  timing.verified = check_timed_results(timed, settings.computing.verify);
  timing.sizes = timed.sizes;
  while (timing.seconds.size() < options.repeats) {
    timing.seconds.push_back(timed.repeat_on(*backend, timing.sizes));
  }
  std::sort(timing.seconds.begin(), timing.seconds.end());

  // Backends size their batches from free memory, so two must never be alive together.
  backend.reset();
  backend = make(true);
  // The first run would charge its page faults to the first stage.
  timed.repeat_on(*backend, timing.sizes);
  const std::uint64_t first_peak = backend->take_profile().peak_bytes;
  timed.repeat_on(*backend, timing.sizes);
  timing.profile = backend->take_profile();
  timing.profile.peak_bytes = std::max(timing.profile.peak_bytes, first_peak);
  return timing;
}

void require_same_sizes(const Timing& timing, const Timing& first) {
  const std::size_t shared = std::min(timing.realizations, first.realizations);
  for (std::size_t point = 0; point < timing.sizes.size() / timing.realizations; ++point) {
    const auto found = std::span(timing.sizes).subspan(point * timing.realizations, shared);
    const auto expected = std::span(first.sizes).subspan(point * first.realizations, shared);
    const auto differing = std::ranges::mismatch(found, expected).in1;
    if (differing == found.end()) continue;
    throw Error(fmt::format("realization {} of point {} differs from that found by {}",
                            differing - found.begin(), point, first.hardware));
  }
}

}  // namespace kperc
