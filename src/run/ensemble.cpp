#include "src/run/ensemble.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/cluster.hpp"
#include "src/plan/grid.hpp"
#include "src/run/coordinator.hpp"
#include "src/tally/results.hpp"

namespace kperc {
namespace {

// Chooses how this rank computes, and meets the others.
Method join_run(const Parameters& parameters, const Plan& plan, const Shard& shard,
                const EnsembleOptions& options) {
  Method method{choose_backend(parameters), options.backend_factory, parameters.verify,
                !parameters.checkpoint.empty()};
  require_graphs_fit(method.backend, plan);
  agree_on_job(plan, shard, parameters.realizations);
  note_backends(method.backend, parameters.observer);
  return method;
}

void note_missed_targets(const EnsembleResult& result, const Parameters& parameters) {
  if (!parameters.target_se) return;
  const double target = *parameters.target_se;
  const auto missed = std::ranges::count_if(result.points, [&](const PointResult& point) {
    return point.realizations > 0 && point.ng.se.value_or(target) >= target;
  });
  if (missed == 0) return;
  note(parameters.observer,
       fmt::format("{} of {} points reached -R {} before --target-se {}; raise {}", missed,
                   result.points.size(), parameters.realizations, target,
                   parameters.instances > 1 ? "--instances, or -R" : "-R"));
}

void note_ending(const EnsembleResult& result, const Parameters& parameters, const Shard& shard) {
  if (result.partial) {
    if (parameters.checkpoint.empty()) return;
    note(parameters.observer,
         fmt::format("saved {}; the same command resumes", parameters.checkpoint));
    return;
  }
  note_missed_targets(result, parameters);
  if (shard.count > 1) {
    note(parameters.observer,
         fmt::format(
             "these results are of shard {} alone; join {} and the others with 'kperc merge'",
             to_string(shard), parameters.checkpoint));
  }
}

EnsembleResult lead_run(const Parameters& parameters, const Task& task, const Shard& shard,
                        const EnsembleOptions& options) {
  const Observer& observer = parameters.observer;
  RunFiles files(parameters);
  Totals totals = files.resume(task.plan, shard, parameters.realizations);
  Worker worker(task, join_run(parameters, task.plan, shard, options));

  RankWorkers workers(worker);
  Coordinator coordinator(totals, files, workers, observer);
  coordinator.run();
  if (coordinator.verified() > 0 || parameters.verify.value_or(0) > 0) {
    note(observer,
         fmt::format("verified {} realizations against the reference", coordinator.verified()));
  }

  EnsembleResult result = result_heading(task.plan, shard);
  result.partial = missing_work(totals) > 0;
  if (result.partial && frontier_of(totals) == 0) throw Interrupted();
  result.points = point_results(totals);
  if (result.partial) {
    files.write_partial_samples(task.plan);
  } else {
    files.write_samples(task.plan);
  }
  note_ending(result, parameters, shard);
  for (int rank = 1; rank < cluster_size(); ++rank) {
    workers.give(
        rank, {.kind = Order::Kind::kLeave, .results = result.points, .partial = result.partial});
  }
  return result;
}

EnsembleResult follow_run(const Parameters& parameters, const Task& task, const Shard& shard,
                          const EnsembleOptions& options) {
  Worker worker(task, join_run(parameters, task.plan, shard, options));
  Order last = follow_orders(worker, parameters.observer);
  EnsembleResult result = result_heading(task.plan, shard);
  result.points = std::move(last.results);
  result.partial = last.partial;
  return result;
}

}  // namespace

void check_ensemble_parameters(const Parameters& parameters) {
  checked_grid(parameters);
  parse_sampling(parameters.sampling);
  check_backend_parameters(parameters);
  if (parameters.realizations == 0) throw UsageError("-R must be at least 1");
  if (parameters.instances == 0) throw UsageError("--instances must be at least 1");
  if (parameters.realizations > kMaxRealizations / parameters.instances) {
    throw UsageError(fmt::format("-R {} is too many: -R times --instances is at most {}",
                                 parameters.realizations, kMaxRealizations));
  }
  if (const double target = parameters.target_se.value_or(1); !(target > 0) || std::isinf(target)) {
    throw UsageError(fmt::format("--target-se must be a positive number, but is {}", target));
  }
  if (parse_shard(parameters.shard).count > 1 && parameters.checkpoint.empty()) {
    throw UsageError("--shard needs --checkpoint FILE, which is what 'kperc merge' joins");
  }
}

EnsembleResult run_ensemble(const Parameters& parameters, const GraphSource& source,
                            const EnsembleOptions& options) {
  check_ensemble_parameters(parameters);
  const Task task =
      make_task(parameters, source,
                options.schemes.empty() ? parse_schemes(parameters, source) : options.schemes,
                options.paired);
  const Shard shard = parse_shard(parameters.shard);
  return is_writing_rank() ? lead_run(parameters, task, shard, options)
                           : follow_run(parameters, task, shard, options);
}

}  // namespace kperc
