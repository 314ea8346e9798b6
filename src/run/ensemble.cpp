#include "src/run/ensemble.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/cluster.hpp"
#include "src/run/coordinator.hpp"
#include "src/run/scheme_notes.hpp"
#include "src/tally/results.hpp"

namespace kperc {
namespace {

JobWork work_of(const Settings& settings, const Plan& plan) {
  // A descent goes one realization at a time, and so do the few lanes of a small -R.
  constexpr double kLoneSampleCost = 32;
  const auto realizations = static_cast<double>(settings.realizations);
  const double samples = plan.descends() ? 4 * kLoneSampleCost * realizations * plan.points()
                                         : std::max(realizations * plan.points(), kLoneSampleCost);
  JobWork work;
  for (const GraphSize& size : plan.sizes) {
    work.graph_elements +=
        size.nodes * (1 + std::ranges::max(size.c) / 2) * plan.instances / settings.shard.count;
  }
  work.sample_elements = work.graph_elements * samples;
  return work;
}

// Refuses a run whose sums would not fit 128 bits, or whose totals and table not the memory.
std::uint64_t checked_bytes(const Settings& settings, const Plan& plan) {
  const double nodes = std::ranges::max(plan.sizes, {}, &GraphSize::nodes).nodes;
  const double most = 0x1p126 / std::pow(nodes * nodes / 4, 2);
  if (plan.has(&kChiTally) && static_cast<double>(settings.realizations * plan.instances) > most) {
    throw UsageError(fmt::format(
        "--measure chi stays exact for only {:.0f} realizations of {:.0f} nodes", most, nodes));
  }
  constexpr double kRowBytes = 1024;
  const bool saved = !settings.checkpoint.empty();
  // Saving makes a copy, in about half the bytes.
  const double bytes = bytes_of_totals(plan, settings.realizations, saved) * (saved ? 1.5 : 1);
  require_host_memory(
      bytes + kRowBytes * plan.points() * static_cast<double>(plan.sizes.size()),
      fmt::format("tallying {} points on {} instances", plan.points(), plan.instances),
      settings.computing.max_memory);
  return static_cast<std::uint64_t>(bytes);
}

Job first_job_of(const Jobs& jobs, const Call& call, const Settings& settings) {
  Job job = jobs.job_for(call, 0, settings.instances);
  job.realizations = std::min(settings.realizations, kMostCells);
  return job;
}

// A GPU draws some models by itself, and no host could make a large one in like time. So the spot
// check runs the same job on a smaller graph, unless the job names nodes. Returns whether it did.
bool check_stand_in(const Settings& settings, const Task& task, const Instances& network,
                    const EnsembleOptions& options, const RankSetup& setup) {
  const auto lists_nodes = [](const Scheme& scheme) { return !scheme.listed.empty(); };
  if (!network.pairs || !task.node_k.empty() || std::ranges::any_of(task.schemes, lists_nodes) ||
      std::ranges::any_of(task.attacks, lists_nodes))
    return false;
  constexpr std::uint64_t kShrinking = 64;
  const std::uint64_t degree = 2 * network.links / network.nodes + 1;
  Settings small = settings;
  small.network.sizes = {static_cast<NodeId>(std::min<std::uint64_t>(
      network.nodes / 2,
      std::max(setup.spot_checks.most_elements / kShrinking / degree, kShrinking * degree)))};
  const GraphSource source = source_of(small);
  const Task stand_in = make_task(small, source, options.goal);
  RankSetup checked = setup;
  checked.spot_checks = {.wanted = true};
  const std::atomic<bool> never = false;
  std::atomic<std::size_t> next = 0;
  std::uint64_t verified = 0;
  const std::uint32_t points = stand_in.plan.points();
  Evaluator(stand_in, checked, 0,
            settings.observer.stop != nullptr ? *settings.observer.stop : never)
      .compute({.blocks = {{.end = std::min<std::uint64_t>(settings.realizations, 1024),
                            .end_point = points}},
                .stopped_at = std::vector(points, kNeverStopped)},
               next, 1, [&](const Report& report) { verified += report.verified; });
  note(settings.observer, fmt::format("verified {} realizations against the reference on a smaller "
                                      "graph, of {} nodes; --verify N checks the graph itself",
                                      verified, small.network.sizes[0]));
  return true;
}

// Chooses how this rank computes, and meets the others.
RankSetup join_run(const Settings& settings, const Task& task, const EnsembleOptions& options) {
  const Plan& plan = task.plan;
  const Jobs jobs(task,
                  std::ranges::max_element(plan.sizes, {}, &GraphSize::nodes) - plan.sizes.begin());
  std::vector<std::uint32_t> points(plan.points());
  std::iota(points.begin(), points.end(), 0);
  const Call call = jobs.calls_for(points).front();
  const Job job = first_job_of(jobs, call, settings);
  JobWork work = work_of(settings, plan);
  work.first_job = &job;
  if (std::ranges::any_of(task.attacks, is_drawn))
    work.ordered_elements = work.graph_elements * static_cast<double>(settings.realizations);
  RankSetup setup{choose_backend(settings.computing, settings.observer, work),
                  options.backend_factory,
                  settings.computing.verify,
                  !settings.checkpoint.empty(),
                  checked_bytes(settings, plan) + options.held_bytes,
                  options.spot_checks};
  require_graphs_fit(setup.backend, plan);
  agree_on_job(plan, settings.shard, settings.realizations);
  note_backends(setup.backend, settings.observer);
  SpotChecks& checks = setup.spot_checks;
  checks.wanted = setup.backend.kind == BackendKind::kCuda && !setup.verify;
  checks.stood_in = checks.wanted && checks.is_large(job.network) &&
                    check_stand_in(settings, task, job.network, options, setup);
  checks.on_cpu = checks.wanted && checks.is_large(job.network) && !checks.stood_in;
  return setup;
}

void note_missed_targets(const EnsembleResult& result, const Settings& settings) {
  if (!settings.target_se) return;
  const double target = *settings.target_se;
  const auto missed = std::ranges::count_if(result.points, [&](const PointResult& point) {
    return point.realizations > 0 && point.ng.se.value_or(target) >= target;
  });
  if (missed == 0) return;
  note(settings.observer,
       fmt::format("{} of {} points reached -R {} before --target-se {}; raise {}", missed,
                   result.points.size(), settings.realizations, target,
                   settings.instances > 1 ? "--instances, or -R" : "-R"));
}

void note_ending(const EnsembleResult& result, const Settings& settings) {
  if (result.partial) {
    if (settings.checkpoint.empty()) return;
    note(settings.observer, fmt::format("saved {}; the same command resumes", settings.checkpoint));
    return;
  }
  note_missed_targets(result, settings);
  note_shaky_errors(*result.totals, settings.observer);
  if (settings.instances == 1 && is_random(settings.network) && settings.realizations > 1 &&
      !result.totals->plan.has(&kNodeCounter)) {
    note(settings.observer,
         "the errors are those on one graph; --instances I adds the variation between graphs, "
         "which can be far larger near a transition");
  }
  if (settings.shard.count > 1) {
    note(settings.observer,
         fmt::format(
             "these results are of shard {} alone; join {} and the others with 'kperc merge'",
             to_string(settings.shard), settings.checkpoint));
  }
}

EnsembleResult lead_run(const Settings& settings, const Task& task,
                        const EnsembleOptions& options) {
  const Observer& observer = settings.observer;
  RunFiles files(settings);
  checked_bytes(settings, task.plan);
  Totals totals = files.resume(task.plan, settings.shard, settings.realizations);
  const RankSetup setup = join_run(settings, task, options);
  Worker worker(task, setup);

  RankWorkers workers(worker);
  Coordinator coordinator(totals, files, workers, observer);
  coordinator.run();
  if (coordinator.verified() > 0 || settings.computing.verify.value_or(0) > 0) {
    note(observer,
         fmt::format("verified {} realizations against the {}", coordinator.verified(),
                     setup.spot_checks.on_cpu ? "CPU backend, or on a small graph the reference"
                                              : "reference"));
  }

  const bool partial = missing_work(totals) > 0;
  if (partial && frontier_of(totals) == 0) throw Interrupted();
  if (options.complete) {
    options.complete(totals);
    files.save(totals);
  }
  EnsembleResult result = result_of(std::move(totals));
  result.partial = partial;
  if (!coordinator.methods().empty())
    result.metadata.emplace_back("backend_method",
                                 fmt::to_string(fmt::join(coordinator.methods(), ",")));
  if (result.partial) {
    files.write_partial_samples(task.plan);
  } else {
    files.write_samples(task.plan);
  }

  note_ending(result, settings);
  if (!result.partial) note_drawn_schemes(settings, task);
  for (int rank = 1; rank < cluster_size(); ++rank) {
    workers.give(rank, {.kind = Order::Kind::kLeave,
                        .results = result.points,
                        .further = result.further,
                        .partial = result.partial});
  }
  return result;
}

EnsembleResult follow_run(const Settings& settings, const Task& task,
                          const EnsembleOptions& options) {
  Worker worker(task, join_run(settings, task, options));
  Order last = follow_orders(worker, settings.observer);
  EnsembleResult result = result_heading(task.plan, settings.shard);
  result.points = std::move(last.results);
  result.further = std::move(last.further);
  result.partial = last.partial;
  return result;
}

}  // namespace

EnsembleResult run_ensemble(const Settings& settings, const EnsembleOptions& options) {
  const GraphSource source = source_of(settings);
  const Task task = make_task(settings, source, options.goal);
  return is_writing_rank() ? lead_run(settings, task, options)
                           : follow_run(settings, task, options);
}

}  // namespace kperc
