#include "src/bench/bench.hpp"

#include <fmt/format.h>

#include <limits>

#include "src/base/observer.hpp"
#include "src/bench/timing.hpp"
#include "src/compute/backend_choice.hpp"

namespace kperc {
namespace {

constexpr std::string_view kReferenceName = "reference";

void check_bench_options(const BenchOptions& options) {
  constexpr std::uint64_t kMost = std::numeric_limits<std::uint32_t>::max();
  if (options.repeats == 0) throw UsageError("--repeats must be at least 1");
  if (options.realizations == 0U || options.realizations > kMost) {
    throw UsageError(fmt::format("-R must be between 1 and {} in bench", kMost));
  }
}

bool times_every_backend(const Parameters& parameters) {
  return parameters.backend.empty() || parameters.backend == "auto";
}

std::vector<std::string> kernels_of_backend(const std::string& backend) {
  if (backend == "cuda") return cuda_kernel_names();
  if (backend == "cpu") return cpu_kernel_names();
  return {"serial"};
}

// A backend that was asked for by name fails with its cause; `auto` leaves out what cannot run.
std::vector<BackendChoice> bench_choices(const Parameters& parameters) {
  Parameters asked = parameters;
  asked.observer = {};
  std::vector<std::string> backends{parameters.backend};
  if (times_every_backend(parameters)) {
    backends = {"cpu", std::string(kReferenceName)};
    if (cuda_device_count() > 0) backends.insert(backends.begin(), "cuda");
  } else {
    choose_backend(asked);
  }

  std::vector<BackendChoice> choices;
  std::vector<std::string> known;
  for (const std::string& backend : backends) {
    asked.backend = backend;
    for (const std::string& kernel : kernels_of_backend(backend)) {
      known.push_back(fmt::format("{} ({})", kernel, backend));
      if (!parameters.kernel.empty() && kernel != parameters.kernel) continue;
      asked.kernel = kernel;
      choices.push_back(choose_backend(asked));
    }
  }
  if (choices.empty()) {
    throw UsageError(fmt::format("no backend here has a kernel '{}': use {}", parameters.kernel,
                                 fmt::join(known, ", ")));
  }
  return choices;
}

// `first` is the workload's first timing, if there is one yet.
Timing time_choice(const Workload& workload, const BackendChoice& choice,
                   const Parameters& parameters, BenchOptions options,
                   const std::optional<Timing>& first) {
  // A count that suits a GPU would keep the reference busy for hours.
  if (choice.name == kReferenceName && times_every_backend(parameters))
    options.realizations.reset();
  const auto make = [&](bool profile) {
    BackendChoice profiled = choice;
    profiled.options.profile = profile;
    return make_backend(profiled);
  };
  try {
    Timing timing = time_workload(workload, make, parameters, options);
    if (first) require_same_sizes(timing, *first);
    return timing;
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    throw Error(fmt::format("backend {}, kernel {}, workload {}: {}", choice.name,
                            choice.options.kernel, workload.name, error.what()));
  }
}

void add_bench_row(Table& table, const Workload& workload, const BackendChoice& choice,
                   const Timing& timing) {
  const auto whole = [](std::uint64_t count) { return Cell(static_cast<std::int64_t>(count)); };
  // The reference neither counts its work nor tells its last three stages apart.
  const auto profiled = [&](const Cell& cell) {
    return choice.name == kReferenceName ? Cell() : cell;
  };
  const double seconds = timing.median_seconds();
  const Profile& profile = timing.profile;
  const std::vector<std::pair<const char*, Cell>> cells{
      {"workload", workload.name},
      {"backend", choice.name},
      {"kernel", choice.options.kernel},
      {"nodes", whole(workload.graph->nodes)},
      {"edges", whole(workload.graph->links.size())},
      {"points", whole(workload.points.size())},
      {"realizations", whole(timing.realizations)},
      {"seconds", seconds},
      {"spread", timing.seconds.size() > 1
                     ? Cell((timing.seconds.back() - timing.seconds.front()) / seconds)
                     : Cell()},
      {"realizations_per_second", timing.realizations / seconds},
      {"load_seconds", timing.load_seconds},
      {"sample_seconds", profiled(profile.sample_seconds)},
      {"prune_seconds", profiled(profile.prune_seconds)},
      {"label_seconds", profiled(profile.label_seconds)},
      {"count_seconds", profiled(profile.count_seconds)},
      {"rounds", profiled(whole(profile.rounds))},
      {"links_visited", profiled(whole(profile.links_visited))},
      {"peak_bytes", profiled(whole(profile.peak_bytes))},
      {"verified", whole(timing.verified)},
      {"hardware", timing.hardware}};
  std::vector<Cell>& row = table.rows.emplace_back();
  for (const auto& [column, cell] : cells) {
    if (table.rows.size() == 1) table.columns.emplace_back(column);
    row.push_back(cell);
  }
}

}  // namespace

Table bench(const Parameters& parameters, const BenchOptions& options) {
  check_bench_options(options);
  const std::vector<BackendChoice> choices = bench_choices(parameters);
  const std::vector<Workload> workloads = bench_workloads(parameters, options.full);
  if (times_every_backend(parameters) && cuda_device_count() == 0) {
    note(parameters.observer, "there is no usable GPU to time; --backend cuda says why");
  }

  Table table;
  table.metadata = {{"stream", kStreamName}};
  const auto rows = static_cast<double>(workloads.size() * choices.size());
  try {
    for (const Workload& workload : workloads) {
      std::optional<Timing> first;
      for (const BackendChoice& choice : choices) {
        throw_if_stopped(parameters.observer);
        Timing timing = time_choice(workload, choice, parameters, options, first);
        add_bench_row(table, workload, choice, timing);
        if (!first) first = std::move(timing);
        report_progress(parameters.observer, static_cast<double>(table.rows.size()) / rows);
      }
    }
  } catch (const Interrupted&) {
    if (table.rows.empty()) throw;
    table.partial = true;
  }
  return table;
}

}  // namespace kperc
