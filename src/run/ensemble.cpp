#include "src/run/ensemble.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/cluster.hpp"
#include "src/run/coordinator.hpp"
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

// Chooses how this rank computes, and meets the others.
RankSetup join_run(const Settings& settings, const Plan& plan, const EnsembleOptions& options) {
  RankSetup setup{choose_backend(settings.computing, settings.observer, work_of(settings, plan)),
                  options.backend_factory, settings.computing.verify, !settings.checkpoint.empty()};
  require_graphs_fit(setup.backend, plan);
  agree_on_job(plan, settings.shard, settings.realizations);
  note_backends(setup.backend, settings.observer);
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
  if (settings.instances == 1 && is_random(settings.network) && settings.realizations > 1 &&
      result.totals->plan.measure != Measure::kNodes) {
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
  Totals totals = files.resume(task.plan, settings.shard, settings.realizations);
  Worker worker(task, join_run(settings, task.plan, options));

  RankWorkers workers(worker);
  Coordinator coordinator(totals, files, workers, observer);
  coordinator.run();
  if (coordinator.verified() > 0 || settings.computing.verify.value_or(0) > 0) {
    note(observer,
         fmt::format("verified {} realizations against the reference", coordinator.verified()));
  }

  EnsembleResult result = result_heading(task.plan, settings.shard);
  result.partial = missing_work(totals) > 0;
  if (result.partial && frontier_of(totals) == 0) throw Interrupted();
  result.points = point_results(totals);
  if (result.partial) {
    files.write_partial_samples(task.plan);
  } else {
    files.write_samples(task.plan);
  }
  result.totals = std::make_shared<const Totals>(std::move(totals));
  note_ending(result, settings);
  for (int rank = 1; rank < cluster_size(); ++rank) {
    workers.give(
        rank, {.kind = Order::Kind::kLeave, .results = result.points, .partial = result.partial});
  }
  return result;
}

EnsembleResult follow_run(const Settings& settings, const Task& task,
                          const EnsembleOptions& options) {
  Worker worker(task, join_run(settings, task.plan, options));
  Order last = follow_orders(worker, settings.observer);
  EnsembleResult result = result_heading(task.plan, settings.shard);
  result.points = std::move(last.results);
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
