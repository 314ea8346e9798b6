#include "src/store/merge.hpp"
#include "kperc/error.hpp"
#include "src/commands/command.hpp"
#include "src/commands/scaling.hpp"
#include "src/commands/size_figures.hpp"
#include "src/figures/curve_figure.hpp"
#include "src/figures/risk_figures.hpp"
#include "src/measures/avalanche_table.hpp"
#include "src/measures/cascade.hpp"
#include "src/measures/risk.hpp"
#include "src/measures/robustness.hpp"
#include "src/tally/simulation_table.hpp"

namespace kperc {
namespace {

Settings check_merge(const Request& request) {
  if (request.files.empty()) throw UsageError("merge needs the checkpoint files of the shards");
  return checked_settings(request, {.network = false});
}

// What a figure needs to know of a run, as far as its checkpoints hold it.
Settings settings_of_plan(const Plan& plan) {
  Settings settings;
  settings.network.path = plan.graph_name;
  for (const GraphSize& size : plan.sizes) settings.network.sizes.push_back(size.nodes);
  settings.grid = {.needs = plan.needs, .p = plan.p, .q = plan.sizes.front().q};
  settings.attacks[0].name = plan.attacks.front().name;
  settings.names_attacks = plan.names_attacks;
  settings.along = plan.axis == Axis::kSpared ? Along::kP : Along::kC;
  return settings;
}

Outcome outcome_of(const Request& request, const EnsembleResult& result, const Observer& observer) {
  const Plan& plan = result.totals->plan;
  if (plan.has(&kNodeCounter)) {
    Table nodes = risk_table(result, plan.nodes);
    const std::optional<std::uint64_t> top = request.parameters.top;
    if (!top) return {std::move(nodes), risk_figure};
    return {riskiest(nodes, *top), [nodes](const Settings& plotted, const Table& /*top*/) {
              return risk_figure(plotted, nodes);
            }};
  }
  if (plan.has(&kRoundCounter)) return {cascade_table(result), cascade_figure};
  if (plan.has(&kAreaTally)) return {robustness_table(result), robustness_figure};
  if (!plan.descends()) return {simulation_table(result), size_figure(request)};
  return scaling_outcome(result, request.parameters.fit, observer);
}

Outcome run_merge(const Request& request, const Settings& settings) {
  const Parameters& parameters = request.parameters;
  const EnsembleResult result = merge_shards(request.files, settings, [&](const Plan& plan) {
    if (parameters.fit && !plan.has(&kAtTally))
      throw UsageError("--fit needs the shards of 'scaling'");
    if (parameters.top && !plan.has(&kNodeCounter))
      throw UsageError("--top needs the shards of 'risk'");
    if ((request.has("heat-map") || request.has("collapse")) &&
        (plan.descends() || plan.has(&kNodeCounter) || plan.has(&kRoundCounter)))
      throw UsageError("--heat-map and --collapse need the shards of 'simulate'");
    if (!parameters.avalanches.empty() && !plan.has(&kDropCounter) && !plan.has(&kAvalancheCounter))
      throw UsageError(
          "--avalanches needs shards of 'scaling' or 'simulate' that were made with it");
  });
  const Plan& plan = result.totals->plan;
  AvalancheFile(parameters.avalanches).write(result, settings);
  Outcome outcome = outcome_of(request, result, settings.observer);
  outcome.figure = [figure = with_avalanches(outcome.figure, request, result),
                    described = settings_of_plan(plan)](const Settings& /*plotted*/,
                                                        const Table& table) {
    return figure(described, table);
  };
  return outcome;
}

std::vector<Option> merge_options() {
  std::vector<Option> options{
      {"fit", "", "for 'scaling': give the transition at infinite size", into<&Parameters::fit>()},
      {"top", "N", "for 'risk': list only the N riskiest nodes", into<&Parameters::top>()},
      {"avalanches", "FILE", "for shards that were made with it: write the losses of the core",
       into<&Parameters::avalanches>(), OptionGroup::kOutput},
      {"samples", "FILE", "write every realization's sizes as CSV", into<&Parameters::samples>(),
       OptionGroup::kOutput},
      {"checkpoint", "FILE", "save the joined run there", into<&Parameters::checkpoint>(),
       OptionGroup::kOutput}};
  std::ranges::move(size_figure_options(), std::back_inserter(options));
  return options;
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
      .takes = kTableOptions | kPlotOption,
      .own_options = merge_options(),
      .takes_files = true,
      .check = check_merge,
      .run = run_merge,
  };
}

}  // namespace kperc
