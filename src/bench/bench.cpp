#include "src/bench/bench.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kernels/gpu_bandwidth.hpp"
#include "src/base/observer.hpp"
#include "src/bench/timing.hpp"
#include "src/compute/backend_choice.hpp"

namespace kperc {
namespace {

std::vector<std::string> kernels_of_backend(BackendKind backend) {
  if (backend == BackendKind::kCuda) return cuda_kernel_names();
  if (backend == BackendKind::kCpu) return cpu_kernel_names();
  return {"serial"};
}

// A backend that was asked for by name fails with its cause; `auto` leaves out what cannot run.
std::vector<BackendChoice> bench_choices(const Computing& computing, const Observer& observer) {
  if (computing.all_devices || computing.devices.size() > 1)
    throw UsageError("bench times one GPU: give --device one number");
  if (computing.backend)
    choose_backend(computing, computing.backend == BackendKind::kCuda ? observer : Observer());
  std::vector<BackendChoice> choices;
  std::vector<std::string> known;
  for (const BackendKind backend : kBackendKinds) {
    if (computing.backend.value_or(backend) != backend) continue;
    if (backend == BackendKind::kCuda && cuda_device_count() == 0) continue;
    for (const std::string& kernel : kernels_of_backend(backend)) {
      known.push_back(fmt::format("{} ({})", kernel, backend_name(backend)));
      if (!computing.kernel.empty() && kernel != computing.kernel) continue;
      Computing asked = computing;
      asked.backend = backend;
      asked.kernel = kernel;
      choices.push_back(choose_backend(asked));
    }
  }
  if (choices.empty()) {
    throw UsageError(fmt::format("no backend here has a kernel '{}': use {}", computing.kernel,
                                 fmt::join(known, ", ")));
  }
  // A GPU's times mean most beside the processor's.
  if (computing.backend == BackendKind::kCuda) {
    choices.push_back(choose_backend({.backend = BackendKind::kCpu,
                                      .kernel = cpu_kernel_names().front(),
                                      .threads = computing.threads}));
  }
  return choices;
}

// `first` is the workload's first timing, if there is one yet.
Timing time_choice(const Workload& workload, const BackendChoice& choice, const Settings& settings,
                   BenchOptions options, const std::optional<Timing>& first) {
  // A count that suits a GPU would keep the reference busy for hours.
  if (choice.kind == BackendKind::kReference && !settings.computing.backend)
    options.realizations.reset();
  const auto make = [&](bool profile) {
    BackendChoice profiled = choice;
    profiled.options.profile = profile;
    return make_backend(profiled);
  };
  try {
    Timing timing = time_workload(workload, make, settings, options);
    if (first) require_same_sizes(timing, *first);
    return timing;
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    throw Error(fmt::format("backend {}, kernel {}, workload {}: {}", backend_name(choice.kind),
                            choice.options.kernel, workload.name, error.what()));
  }
}

void add_bench_row(Table& table, const Workload& workload, const BackendChoice& choice,
                   const Timing& timing) {
  const auto whole = [](std::uint64_t count) { return Cell(static_cast<std::int64_t>(count)); };
  // The reference neither counts its work nor tells its last three stages apart.
  const auto profiled = [&](const Cell& cell) {
    return choice.kind == BackendKind::kReference ? Cell() : cell;
  };
  const double seconds = timing.median_seconds();
  const Profile& profile = timing.profile;
  // On a GPU each visit reads one word of a neighbour's.
  const bool on_gpu = choice.kind == BackendKind::kCuda;
  const double bandwidth = sizeof(std::uint32_t) * static_cast<double>(profile.links_visited) /
                           (profile.prune_seconds + profile.label_seconds);
  const double peak = on_gpu ? cuda_peak_bandwidth(choice.options.device) : 0;
  const std::vector<std::pair<const char*, Cell>> cells{
      {"workload", workload.name},
      {"backend", std::string(backend_name(choice.kind))},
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
      {"hardware", timing.hardware},
      {"bandwidth", on_gpu ? Cell(bandwidth) : Cell()},
      {"share_of_peak", peak > 0 ? Cell(bandwidth / peak) : Cell()}};
  std::vector<Cell>& row = table.rows.emplace_back();
  for (const auto& [column, cell] : cells) {
    if (table.rows.size() == 1) table.columns.emplace_back(column);
    row.push_back(cell);
  }
}

}  // namespace

Table bench(const Settings& settings, const BenchOptions& options) {
  const std::vector<BackendChoice> choices = bench_choices(settings.computing, settings.observer);
  const std::vector<Workload> workloads = bench_workloads(settings, options);
  if (!settings.computing.backend && cuda_device_count() == 0) {
    note(settings.observer, "there is no usable GPU to time; --backend cuda says why");
  }

  Table table;
  table.metadata = {{"stream", kStreamName}};
  const auto rows = static_cast<double>(workloads.size() * choices.size());
  try {
    for (const Workload& workload : workloads) {
      std::optional<Timing> first;
      for (const BackendChoice& choice : choices) {
        throw_if_stopped(settings.observer);
        Timing timing = time_choice(workload, choice, settings, options, first);
        add_bench_row(table, workload, choice, timing);
        if (!first) first = std::move(timing);
        report_progress(settings.observer, static_cast<double>(table.rows.size()) / rows);
      }
    }
  } catch (const Interrupted&) {
    if (table.rows.empty()) throw;
    table.partial = true;
  }
  return table;
}

}  // namespace kperc
