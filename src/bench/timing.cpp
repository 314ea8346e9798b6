#include "src/bench/timing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "kernels/model/traits.hpp"
#include "kernels/reference/reference.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/base/stopwatch.hpp"
#include "src/bench/plain_loop.hpp"

namespace kperc {
namespace {

// Without -R a run doubles until the fastest kernel or the slowest takes this long, or it holds
// this many results.
constexpr double kShortestRunSeconds = 0.05;
constexpr double kLongRunSeconds = 0.2;
constexpr std::size_t kMostTimedResults = std::size_t{1} << 22;
constexpr std::uint64_t kDefaultSpotChecks = 16;

Job job_of(const Workload& workload, const Settings& settings) {
  return {.network = one_graph(workload.graph),
          .stream = {settings.seed},
          .sampling = settings.sampling,
          .points = workload.points,
          .realizations = 1024,
          .measures = {.second = settings.second},
          .stop = settings.observer.stop};
}

// A job and its latest results.
struct TimedJob {
  Job job;
  std::vector<Sizes> sizes;
  std::string_view method;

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
    method = backend.run(job, results);
    sizes = std::move(results.sizes);
    return stopwatch.seconds();
  }

  double repeat_on(Backend& backend, const std::vector<Sizes>& expected) {
    const double seconds = seconds_on(backend);
    if (sizes != expected) throw Error("two runs of the same realizations gave different results");
    return seconds;
  }
};

// The `index`th of `count` numbers spread evenly from 0 to `size` - 1.
std::uint64_t spread_over(std::uint64_t size, std::uint64_t index, std::uint64_t count) {
  return count == 1 ? size - 1 : index * (size - 1) / (count - 1);
}

// Gives the sizes of the `point`th point, which is the one point of `job`, in its one realization.
using FoundSizes = std::function<Sizes(const Job& job, std::size_t point)>;

void check_result(Backend& reference, Job job, std::size_t point, std::uint64_t realization,
                  const FoundSizes& find) {
  job.points = job.points.subspan(point, 1);
  job.first_realization = realization;
  job.realizations = 1;
  Results results;
  reference.run(job, results);
  const Sizes expected = results.sizes.front();
  const Sizes found = find(job, point);
  if (found == expected) return;
  throw Error(
      fmt::format("realization {} of point {} differs from the reference: core, giant and second "
                  "are {}, {} and {}, not {}, {} and {}",
                  realization, point, found.core, found.giant, found.second, expected.core,
                  expected.giant, expected.second));
}

// --verify N checks N realizations of every point; without it, a diagonal of both is checked.
std::uint64_t check_results(const Job& job, std::optional<std::uint64_t> verify,
                            const FoundSizes& find) {
  const auto reference = make_reference_backend({});
  const std::uint64_t points = job.points.size();
  const std::uint64_t realizations = job.realizations;
  const std::uint64_t count = verify ? std::min(*verify, realizations)
                                     : std::min(kDefaultSpotChecks, std::max(points, realizations));
  for (std::uint64_t index = 0; index < count; ++index) {
    const std::uint64_t first = verify ? 0 : spread_over(points, index, count);
    for (std::uint64_t point = first; point < (verify ? points : first + 1); ++point) {
      check_result(*reference, job, point, spread_over(realizations, index, count), find);
    }
  }
  return verify ? count * points : count;
}

double plain_seconds(plain::Simulator& loop, const Job& job) {
  const auto chance = [](std::uint64_t level) { return static_cast<double>(level) / kCertain; };
  // So that the compiler cannot drop the work.
  [[maybe_unused]] volatile std::uint32_t giant = 0;
  const Stopwatch stopwatch;
  for (const Point& point : job.points) {
    for (std::uint32_t realization = 0; realization < job.realizations; ++realization) {
      job.throw_if_stopped();
      giant = loop.run(static_cast<int>(std::min(point.k, job.network.nodes)), chance(point.spared),
                       chance(point.reinforced))
                  .second;
    }
  }
  return stopwatch.seconds();
}

}  // namespace

double Timing::median_seconds() const {
  return (seconds[(seconds.size() - 1) / 2] + seconds[seconds.size() / 2]) / 2;
}

std::uint64_t shared_realizations(const Workload& workload, std::span<const BackendChoice> kernels,
                                  const Settings& settings) {
  std::uint64_t count = 1;
  // Of one realization.
  double fastest = kShortestRunSeconds;
  double slowest = 0;
  for (const BackendChoice& kernel : kernels) {
    // A kernel that fails will fail again in its own row.
    survive([](const Error& /*error*/) {},
            [&] {
              const std::unique_ptr<Backend> backend = make_backend(kernel);
              TimedJob timed{job_of(workload, settings)};
              timed.resize(backend->approach(timed.job).realizations);
              timed.seconds_on(*backend);
              const double seconds = timed.seconds_on(*backend) / timed.job.realizations;
              count = std::max<std::uint64_t>(count, timed.job.realizations);
              fastest = std::min(fastest, seconds);
              slowest = std::max(slowest, seconds);
            });
  }
  while (2 * count * workload.points.size() <= kMostTimedResults &&
         fastest * static_cast<double>(count) < kShortestRunSeconds &&
         slowest * static_cast<double>(count) < kLongRunSeconds)
    count *= 2;
  return count;
}

Timing time_workload(const Workload& workload, const BackendMaker& make, const Settings& settings,
                     const BenchOptions& options) {
  TimedJob timed{job_of(workload, settings)};
  Timing timing;
  std::unique_ptr<Backend> backend = make(false);
  const Stopwatch loading;
  const Point empty{.spared = 0};
  Results unused;
  backend->run({.network = timed.job.network, .points = {&empty, 1}, .realizations = 32}, unused);
  timing.load_seconds = loading.seconds();
  timing.hardware = backend->describe();

  timed.resize(static_cast<std::uint32_t>(options.realizations.value_or(1)));
  // The first run pays for allocation and compilation.
  timed.seconds_on(*backend);
  timing.realizations = timed.job.realizations;
  timing.seconds = {timed.seconds_on(*backend)};
  timing.method = timed.method;
  timing.verified =
      check_results(timed.job, settings.computing.verify, [&](const Job& one, std::size_t point) {
        return timed.sizes[point * timed.job.realizations + one.first_realization];
      });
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
  timing.profile->peak_bytes = std::max(timing.profile->peak_bytes, first_peak);
  return timing;
}

bool is_plain(const Workload& workload, const Settings& settings) {
  return traits_of(job_of(workload, settings)) == 0;
}

Timing time_plain_loop(const Workload& workload, const Settings& settings,
                       const BenchOptions& options) {
  const Stopwatch loading;
  const NodeId nodes = workload.graph->nodes;
  plain::Arcs arcs;
  for (const auto& [u, v] : workload.graph->links) arcs.insert(arcs.end(), {{u, v}, {v, u}});
  const std::vector<std::uint32_t> ids = plain::number_by_degree(arcs, nodes);
  const plain::Graph graph = plain::rows_of(std::exchange(arcs, {}), nodes);
  plain::Simulator loop(graph);
  Timing timing{.hardware = "one thread, plain loop", .load_seconds = loading.seconds()};

  Job job = job_of(workload, settings);
  job.realizations = static_cast<std::uint32_t>(options.realizations.value_or(1));
  while (plain_seconds(loop, job) < kShortestRunSeconds && !options.realizations)
    job.realizations *= 2;
  timing.realizations = job.realizations;
  while (timing.seconds.size() < options.repeats)
    timing.seconds.push_back(plain_seconds(loop, job));
  std::ranges::sort(timing.seconds);

  timing.verified =
      check_results(job, settings.computing.verify, [&](const Job& one, std::size_t /*point*/) {
        const Instance instance(one, 0);
        const reference::Configuration drawn =
            reference::sample(one, instance, instance.points[0], one.first_realization);
        std::vector<std::uint8_t> states(nodes, plain::Simulator::kOrdinary);
        for (NodeId node = 0; node < nodes; ++node) {
          if (drawn.failed[node]) states[ids[node]] = plain::Simulator::kGone;
          if (drawn.reinforced[node]) states[ids[node]] = plain::Simulator::kReinforced;
        }
        const auto [core, giant] =
            loop.run(static_cast<int>(std::min(one.points[0].k, nodes)), states);
        return Sizes{core, giant};
      });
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
