#include "src/measures/cascade.hpp"

#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/curve_figure.hpp"
#include "src/run/ensemble.hpp"

namespace kperc {
namespace {

Settings check_cascade(const Request& request) {
  const Parameters& parameters = request.parameters;
  if (parameters.second || parameters.target_se || parameters.survivors ||
      !parameters.measure.empty() || parameters.mutual)
    throw UsageError(
        "cascade follows the core alone, so it takes none of --second, --target-se, --survivors, "
        "--measure and --mutual");
  return checked_settings(request, {.grid = true, .ensemble = true});
}

Outcome run_cascade(const Request& /*request*/, const Settings& settings) {
  const EnsembleResult result = run_ensemble(
      settings, {.goal = {.counters = {&kRoundCounter}},
                 .complete = [&](Totals& totals) { predict_rounds(settings, totals); }});
  if (!result.totals) return {};
  return {cascade_table(result), cascade_figure};
}

}  // namespace

Command cascade_command() {
  return {
      .name = "cascade",
      .summary = "follow the pruning round by round",
      .usage = "NETWORK -K VALUES [OPTIONS]",
      .description =
          "Gives a row for each point and synchronous round of pruning: n, the fraction of nodes "
          "that are left, and the share of realizations that are still losing nodes. Round 0 is "
          "after failure and before pruning. n_theory stands beside n where mean field applies.",
      .examples = "kperc cascade --model er -c 10 -K 3 -p 0.32,0.33,0.34 -R 256 --plot plateau.svg",
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kSchemeOptions | kAttackOption |
               kEnsembleOptions | kShardOption | kTableOptions | kPlotOption,
      .check = check_cascade,
      .run = run_cascade,
      .on_all_ranks = always,
  };
}

Table cascade(const Parameters& parameters) { return table_of("cascade", {parameters}); }

}  // namespace kperc
