#include "src/store/merge.hpp"
#include "kperc/error.hpp"
#include "src/commands/command.hpp"
#include "src/measures/risk.hpp"
#include "src/measures/robustness.hpp"
#include "src/measures/scaling.hpp"
#include "src/tally/simulation_table.hpp"

namespace kperc {
namespace {

Settings check_merge(const Request& request) {
  if (request.files.empty()) throw UsageError("merge needs the checkpoint files of the shards");
  return checked_settings(request, {.network = false});
}

Outcome run_merge(const Request& request, const Settings& settings) {
  const Parameters& parameters = request.parameters;
  const EnsembleResult result = merge_shards(request.files, settings, [&](const Plan& plan) {
    if (parameters.fit && plan.measure != Measure::kJumps)
      throw UsageError("--fit needs the shards of 'scaling'");
    if (!parameters.avalanches.empty() && !plan.avalanches)
      throw UsageError("--avalanches needs shards of 'scaling' that were made with it");
  });
  const Plan& plan = result.totals->plan;
  if (!parameters.avalanches.empty()) {
    AtomicFile file(parameters.avalanches);
    write_avalanches(result, file, settings.observer);
  }
  if (plan.measure == Measure::kJumps)
    return {parameters.fit ? fit_table(result, settings.observer) : scaling_table(result)};
  if (plan.measure == Measure::kNodes) return {risk_table(result, plan.nodes)};
  return {plan.measure == Measure::kArea ? robustness_table(result) : simulation_table(result)};
}

}  // namespace

Command merge_command() {
  return {
      .name = "merge",
      .summary = "join the shards of a run",
      .usage = "FILE... [OPTIONS]",
      .description =
          "Joins the checkpoints of a run that was split with --shard, and prints what the whole "
          "run "
          "would have. It refuses shards that overlap or differ, and names missing ones.",
      .examples =
          "kperc simulate --model er -c 10 -K 3 -p 0.5 --shard 0/2 --checkpoint 0.ckpt\n"
          "kperc simulate --model er -c 10 -K 3 -p 0.5 --shard 1/2 --checkpoint 1.ckpt\n"
          "kperc merge 0.ckpt 1.ckpt -o joined.csv",
      .takes = kTableOptions,
      .own_options = {{"fit", "", "for 'scaling': give the transition at infinite size",
                       into<&Parameters::fit>()},
                      {"avalanches", "FILE", "for 'scaling': write the drops of the core",
                       into<&Parameters::avalanches>(), OptionGroup::kOutput},
                      {"samples", "FILE", "write every realization's sizes as CSV",
                       into<&Parameters::samples>(), OptionGroup::kOutput},
                      {"checkpoint", "FILE", "save the joined run there",
                       into<&Parameters::checkpoint>(), OptionGroup::kOutput}},
      .takes_files = true,
      .check = check_merge,
      .run = run_merge,
  };
}

}  // namespace kperc
