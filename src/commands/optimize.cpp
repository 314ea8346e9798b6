#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/budget_figure.hpp"
#include "src/optimize/optimize.hpp"
#include "src/options/needs.hpp"
#include "src/options/network.hpp"
#include "src/options/schemes.hpp"

namespace kperc {
namespace {

OptimizeSettings checked_search(const Parameters& parameters) {
  OptimizeSettings asked{checked_budgets(parameters), parameters.time_limit};
  if (asked.budgets.empty()) {
    throw UsageError("optimize needs --budget: a count of nodes, or a fraction such as 0.02");
  }
  if (std::ranges::count(asked.budgets, 0) > 0) throw UsageError("--budget must be above 0");
  if (parameters.objective == "core") {
    asked.objective = Objective::kCore;
  } else if (parameters.objective != "giant" && !parameters.objective.empty()) {
    throw UsageError(
        fmt::format("unknown objective '{}': use giant or core", parameters.objective));
  }
  if (const double seconds = asked.time_limit.value_or(1);
      !std::isfinite(seconds) || seconds <= 0) {
    throw UsageError(
        fmt::format("--time-limit must be a positive number of seconds, not {}", seconds));
  }
  return asked;
}

Settings check_optimize(const Request& request) {
  const Parameters& parameters = request.parameters;
  require_one_graph(parameters, "optimize");
  if (parameters.K.size() > 1 || parameters.share.size() > 1 || parameters.attack.size() > 1) {
    throw UsageError("optimize chooses nodes for one value of -K, one of --share and one --attack");
  }
  if (!parameters.q.empty() || !parameters.scheme.empty() || !parameters.reinforced.empty()) {
    throw UsageError(
        "optimize chooses the reinforced nodes itself: give --budget, not -q, --scheme or "
        "--reinforced");
  }
  if (parameters.realizations == 0 || parameters.realizations > kFirstSearchRealization) {
    throw UsageError(fmt::format("-R must be between 1 and {}", kFirstSearchRealization));
  }
  checked_search(parameters);
  // Here the budgets are no values of q.
  Request unreinforced = request;
  unreinforced.parameters.budget.reset();
  unreinforced.parameters.budgets.clear();
  Settings settings = checked_settings(unreinforced, {.grid = true, .backend = true});
  require_one_fixed_need(settings, "optimize");
  return settings;
}

Outcome run_optimize(const Request& request, const Settings& settings) {
  const OptimizeSettings asked = checked_search(request.parameters);
  Optimized optimized = optimize_budgets(settings, asked);
  return {std::move(optimized.table),
          [objective = asked.objective, results = std::move(optimized.results)](
              const Settings& plotted, const Table& /*table*/) {
            return budget_figure(plotted, objective, results);
          }};
}

}  // namespace

Command optimize_command() {
  return {
      .name = "optimize",
      .summary = "choose the nodes to reinforce",
      .usage = "NETWORK -K K -p P --budget B [OPTIONS]",
      .description =
          "Chooses the nodes that raise the mean ng most, and prints their labels, one a line, as "
          "--scheme ranked:FILE reads them. The start of the list serves a smaller budget. It then "
          "compares its set with the simple schemes, and with no reinforcement, on -R realizations "
          "that the search never saw. With a list of -p, the mean over it counts. "
          "Several budgets get a set each, in a table of node, budget, ng and ng_se.",
      .examples =
          "kperc optimize --graph network.edges -K 5 -p 0.7 --budget 2% -o chosen.txt\n"
          "kperc optimize --model er -c 5 -N 2000 -K 3 -p 0.7 --budget 20",
      .takes = kNetworkOptions | kGridOptions | kFixedNeedOptions | kAttackOption |
               kSimulationOptions | kTableOptions | kPlotOption,
      .own_options = {{"budget",
                       "VALUES",
                       "nodes to choose: counts, fractions or percentages",
                       {ValueType::kNumbers, set_budgets}},
                      {"objective", "giant|core",
                       "make the giant component large (default), or the whole core",
                       into<&Parameters::objective>()},
                      {"time-limit", "SECONDS",
                       "search for this long; the result is then not repeatable",
                       into<&Parameters::time_limit>()}},
      .lists_labels = [](const Request& request) { return request.parameters.budgets.size() == 1; },
      .check = check_optimize,
      .run = run_optimize,
  };
}

Table optimize(const Parameters& parameters) { return table_of("optimize", {parameters}); }

}  // namespace kperc
