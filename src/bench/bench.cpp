#include "src/bench/bench.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "kernels/gpu_bandwidth.hpp"
#include "src/base/observer.hpp"
#include "src/bench/report.hpp"
#include "src/bench/whole_commands.hpp"
#include "src/compute/backend_choice.hpp"

namespace kperc {
namespace {

constexpr const char* kPlainLoop = "plain-loop";

struct Entrants {
  std::vector<BackendChoice> choices;
  bool plain_loop = false;
};

std::vector<std::string> kernels_of_backend(BackendKind backend) {
  if (backend == BackendKind::kCuda) return cuda_kernel_names();
  if (backend == BackendKind::kCpu) return cpu_kernel_names();
  return {"serial"};
}

// A backend that was asked for by name fails with its cause; `auto` leaves out what cannot run.
Entrants entrants_of(Computing computing, const Observer& observer) {
  if (computing.all_devices || computing.devices.size() > 1)
    throw UsageError("bench times one GPU: give --device one number");
  std::vector<std::string> asked;
  std::istringstream list(std::exchange(computing.kernel, ""));
  for (std::string name; std::getline(list, name, ',');) {
    if (std::ranges::count(asked, name) == 0) asked.push_back(name);
  }
  const bool on_gpu = computing.backend == BackendKind::kCuda;
  if (computing.backend) choose_backend(computing, on_gpu ? observer : Observer());
  Entrants entrants{.plain_loop = asked.empty() ? !computing.backend
                                                : std::ranges::count(asked, kPlainLoop) > 0};
  std::vector<std::string> known;
  std::vector<std::string> unknown = asked;
  std::erase(unknown, kPlainLoop);
  for (const BackendKind backend : kBackendKinds) {
    if (computing.backend.value_or(backend) != backend) continue;
    if (backend == BackendKind::kCuda && cuda_device_count() == 0) continue;
    const std::vector<std::string> kernels = kernels_of_backend(backend);
    for (const std::string& kernel : kernels)
      known.push_back(fmt::format("{} ({})", kernel, backend_name(backend)));
    for (const std::string& kernel : asked.empty() ? kernels : asked) {
      if (std::ranges::count(kernels, kernel) == 0) continue;
      std::erase(unknown, kernel);
      Computing one = computing;
      one.backend = backend;
      one.kernel = kernel;
      entrants.choices.push_back(choose_backend(one));
    }
  }
  if (!unknown.empty()) {
    throw UsageError(fmt::format("no backend here has a kernel '{}': use {} or {}", unknown[0],
                                 fmt::join(known, ", "), kPlainLoop));
  }
  // A GPU's times mean most beside the processor's.
  if (on_gpu) {
    entrants.choices.push_back(choose_backend({.backend = BackendKind::kCpu,
                                               .kernel = cpu_kernel_names().front(),
                                               .threads = computing.threads}));
  }
  return entrants;
}

// Gathers the rows. One that fails is reported, and the others are still timed.
class Benchmark {
 public:
  Benchmark(const Settings& settings, const BenchOptions& options, std::size_t expected_rows)
      : settings_(settings), options_(options), expected_rows_(expected_rows) {}

  void time_kernels(const Workload& workload, const Entrants& entrants) {
    const BenchRow blank{.nodes = workload.graph->nodes,
                         .edges = workload.graph->links.size(),
                         .points = workload.points.size()};
    std::optional<Timing> first;
    std::map<BackendKind, BenchOptions> shared;
    for (const BackendChoice& choice : entrants.choices) {
      add(workload.name, backend_name(choice.kind), choice.options.kernel, [&] {
        const bool is_serial = choice.kind == BackendKind::kReference;
        BenchOptions& options =
            shared.try_emplace(choice.kind, is_serial ? serial_options(entrants) : options_)
                .first->second;
        std::vector<BackendChoice> rivals = entrants.choices;
        std::erase_if(rivals,
                      [&](const BackendChoice& other) { return other.kind != choice.kind; });
        if (!options.realizations)
          options.realizations = shared_realizations(workload, rivals, settings_);
        BenchRow row = blank;
        row.timing = time_choice(workload, choice, options);
        if (first) require_same_sizes(row.timing, *first);
        if (!first) first = row.timing;
        row.timing.sizes = std::vector<Sizes>();
        // The reference neither counts its work nor tells its last three stages apart.
        if (is_serial) row.timing.profile.reset();
        if (choice.kind == BackendKind::kCuda)
          row.peak_bandwidth = cuda_peak_bandwidth(choice.options.device);
        row.is_baseline =
            choice.kind == BackendKind::kCpu && settings_.computing.backend == BackendKind::kCuda;
        return row;
      });
    }
    if (!entrants.plain_loop) return;
    add(workload.name, "plain", kPlainLoop, [&] {
      BenchRow row = blank;
      row.timing = time_plain_loop(workload, settings_, serial_options(entrants));
      row.is_baseline = true;
      return row;
    });
  }

  // On the first kernel of the CPU and of the GPU.
  void time_whole(const WholeCommand& command, const Entrants& entrants) {
    Table results;
    for (const BackendKind kind : {BackendKind::kCpu, BackendKind::kCuda}) {
      const auto choice = std::ranges::find(entrants.choices, kind, &BackendChoice::kind);
      if (choice == entrants.choices.end()) continue;
      Computing computing = settings_.computing;
      computing.backend = kind;
      computing.kernel = choice->options.kernel;
      add(command.name, backend_name(kind), computing.kernel, [&] {
        BenchRow row = time_command(command, computing, options_, results);
        row.timing.hardware = make_backend(*choice)->describe();
        return row;
      });
    }
  }

  [[nodiscard]] const std::vector<BenchRow>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<std::string>& failures() const { return failures_; }

 private:
  // A count that suits a GPU would keep a serial loop busy for hours.
  [[nodiscard]] BenchOptions serial_options(const Entrants& entrants) const {
    const bool alone =
        entrants.choices.empty() || entrants.choices[0].kind == BackendKind::kReference;
    BenchOptions options = options_;
    if (!alone) options.realizations.reset();
    return options;
  }

  [[nodiscard]] Timing time_choice(const Workload& workload, BackendChoice choice,
                                   const BenchOptions& options) const {
    const auto make = [&](bool profile) {
      choice.options.profile = profile;
      return make_backend(choice);
    };
    return time_workload(workload, make, settings_, options);
  }

  void add(const std::string& workload, std::string_view backend, const std::string& kernel,
           const std::function<BenchRow()>& time) {
    throw_if_stopped(settings_.observer);
    const LateFailure keep = [&](const Error& error) {
      failures_.push_back(fmt::format("backend {}, kernel {}, workload {}: {}", backend, kernel,
                                      workload, error.what()));
      if (!settings_.late_failure) throw Error(failures_.back());
    };
    survive(keep, [&] {
      BenchRow& row = rows_.emplace_back(time());
      row.workload = workload;
      row.backend = backend;
      row.kernel = kernel;
    });
    report_progress(settings_.observer, static_cast<double>(rows_.size() + failures_.size()) /
                                            static_cast<double>(expected_rows_));
  }

  const Settings& settings_;
  const BenchOptions& options_;
  std::size_t expected_rows_;
  std::vector<BenchRow> rows_;
  std::vector<std::string> failures_;
};

}  // namespace

Table bench(const Settings& settings, const BenchOptions& options) {
  const Observer& observer = settings.observer;
  Entrants entrants = entrants_of(settings.computing, observer);
  const EarlierRates earlier =
      options.earlier.empty() ? EarlierRates() : read_earlier_rates(options.earlier);
  const std::vector<Workload> workloads = bench_workloads(settings, options);
  if (!settings.computing.backend && cuda_device_count() == 0)
    note(observer, "there is no usable GPU to time; --backend cuda says why");
  if (entrants.plain_loop && !is_plain(workloads[0], settings)) {
    const std::string why =
        "the plain loop knows only one K, independent draws and the largest component";
    if (!settings.computing.kernel.empty()) throw UsageError(why);
    note(observer, why + ", so it has no row");
    entrants.plain_loop = false;
  }
  const bool has_gpu =
      std::ranges::count(entrants.choices, BackendKind::kCuda, &BackendChoice::kind) > 0;
  const std::vector<WholeCommand> commands =
      has_gpu && options.run_command ? whole_commands(options) : std::vector<WholeCommand>();

  Benchmark benchmark(settings, options,
                      workloads.size() * (entrants.choices.size() + (entrants.plain_loop ? 1 : 0)) +
                          2 * commands.size());
  bool partial = false;
  try {
    for (const Workload& workload : workloads) benchmark.time_kernels(workload, entrants);
    for (const WholeCommand& command : commands) benchmark.time_whole(command, entrants);
  } catch (const Interrupted&) {
    if (benchmark.rows().empty()) throw;
    partial = true;
  }
  if (benchmark.rows().empty()) throw Error(benchmark.failures().front());
  for (const std::string& failure : benchmark.failures()) settings.late_failure(Error(failure));

  Table table = bench_table(benchmark.rows());
  table.partial = partial;
  if (const std::size_t unmatched = options.earlier.empty() ? 0 : add_ratios(table, earlier);
      unmatched > 0) {
    note(observer,
         fmt::format(
             "{} of {} rows have no ratio: {} has none of the same workload, kernel and size",
             unmatched, table.rows.size(), options.earlier));
  }
  if (!commands.empty())
    table.metadata.emplace_back("summary", bug_report(benchmark.rows(), benchmark.failures()));
  return table;
}

}  // namespace kperc
