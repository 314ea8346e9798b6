#include "src/optimize/dismantle/dismantle.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/dismantling_figure.hpp"
#include "src/options/needs.hpp"
#include "src/options/network.hpp"
#include "src/options/schemes.hpp"

namespace kperc {
namespace {

Settings check_dismantle(const Request& request) {
  const Parameters& parameters = request.parameters;
  require_one_graph(parameters, "dismantle");
  if (!parameters.p.empty() || !parameters.attack.empty())
    throw UsageError("dismantle chooses the nodes that fail itself, so it takes no -p or --attack");
  if (!parameters.q.empty() || !parameters.scheme.empty() || !checked_budgets(parameters).empty()) {
    throw UsageError(
        "dismantle has to know the reinforced nodes: list them with --reinforced, not -q, "
        "--budget or --scheme");
  }
  if (asks_for_several_points(parameters))
    throw UsageError("dismantle empties one core, so -K and --share take one value");
  for (const auto& [name, value] :
       {std::pair("--effort", parameters.effort), {"--time-limit", parameters.time_limit}}) {
    if (value && !(std::isfinite(*value) && *value > 0))
      throw UsageError(fmt::format("{} must be a positive number, not {}", name, *value));
  }
  if (parameters.effort && parameters.time_limit)
    throw UsageError("--effort and --time-limit each set the length of the search; give one");
  Settings settings = checked_settings(request, {.grid = true, .backend = true});
  require_one_fixed_need(settings, "dismantle");
  return settings;
}

Outcome run_dismantle(const Request& request, const Settings& settings) {
  Dismantled result = dismantle_core(settings, request.parameters.effort.value_or(1),
                                     request.parameters.time_limit);
  return {std::move(result.table), [collapses = std::move(result.collapses)](
                                       const Settings& plotted, const Table& /*table*/) {
            return dismantling_figure(plotted, collapses);
          }};
}

}  // namespace

Command dismantle_command() {
  return {
      .name = "dismantle",
      .summary = "find the fewest nodes whose failure empties the core",
      .usage = "NETWORK -K K [OPTIONS]",
      .description =
          "Searches for the smallest set of nodes whose failure leaves no ordinary node in the "
          "core, checks it, and prints their labels, one a line, as --attack ranked:FILE and "
          "--failed read them. It also says how many nodes each simple attack takes.",
      .examples =
          "kperc dismantle --graph network.edges -K 5 -o weakest.txt\n"
          "kperc dismantle --model er -c 5 -N 200 -K 3 --plot collapse.svg",
      .takes = kNetworkOptions | kFixedNeedOptions | kThreadsOption | kTableOptions | kPlotOption,
      .own_options =
          {{"K", "K", "the live neighbours that an ordinary node needs", into<&Parameters::K>()},
           {"reinforced", "FILE", "the labels of nodes that cannot fail",
            into<&Parameters::reinforced>()},
           {"effort", "X", "search X times as long (default 1)", into<&Parameters::effort>()},
           {"time-limit", "SECONDS", "search for this long; the result is then not repeatable",
            into<&Parameters::time_limit>()}},
      .lists_labels = always,
      .check = check_dismantle,
      .run = run_dismantle,
  };
}

Table dismantle(const Parameters& parameters) { return table_of("dismantle", {parameters}); }

}  // namespace kperc
