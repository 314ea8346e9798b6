#include <fmt/format.h>

#include <cmath>

#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/budget_figure.hpp"
#include "src/optimize/optimize.hpp"
#include "src/options/network.hpp"

namespace kperc {
namespace {

// A percentage, a number or a range. One that ends in % is a range of percentages.
std::vector<double> parse_budgets(std::string text) {
  if (!text.ends_with('%')) return parse_reals(text);
  std::erase(text, '%');
  std::vector<double> budgets = parse_reals(text);
  for (double& budget : budgets) {
    if (budget >= 100) throw UsageError("a percentage must be below 100");
    budget /= 100;
  }
  return budgets;
}

void set_budgets(Request& request, std::string_view /*name*/, const std::string& text) {
  for (const std::string& piece : split(text, ',')) {
    for (const double budget : parse_budgets(piece)) request.parameters.budgets.push_back(budget);
  }
}

OptimizeSettings checked_budgets(const Parameters& parameters) {
  OptimizeSettings asked{parameters.budgets, parameters.time_limit};
  if (parameters.budget) {
    if (!asked.budgets.empty()) throw UsageError("give either budget or budgets, not both");
    asked.budgets = {*parameters.budget};
  }
  if (asked.budgets.empty()) {
    throw UsageError("optimize needs --budget: a count of nodes, or a fraction such as 0.02");
  }
  for (const double budget : asked.budgets) {
    if (!std::isfinite(budget) || budget <= 0 || (budget > 1 && budget != std::floor(budget))) {
      throw UsageError(fmt::format(
          "--budget must be a whole count of nodes or a fraction between 0 and 1, not {}", budget));
    }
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
  if (parameters.K.size() > 1 || parameters.p.size() > 1 || parameters.attack.size() > 1) {
    throw UsageError("optimize chooses nodes for one value of -K, one of -p and one --attack");
  }
  if (!parameters.q.empty() || !parameters.scheme.empty() || !parameters.reinforced.empty()) {
    throw UsageError(
        "optimize chooses the reinforced nodes itself: give --budget, not -q, --scheme or "
        "--reinforced");
  }
  if (parameters.realizations == 0 || parameters.realizations > kFirstSearchRealization) {
    throw UsageError(fmt::format("-R must be between 1 and {}", kFirstSearchRealization));
  }
  checked_budgets(parameters);
  return checked_settings(request, {.grid = true, .backend = true});
}

Outcome run_optimize(const Request& request, const Settings& settings) {
  Optimized optimized = optimize_budgets(settings, checked_budgets(request.parameters));
  return {std::move(optimized.table), [results = std::move(optimized.results)](
                                          const Settings& plotted, const Table& /*table*/) {
            return budget_figure(plotted, results);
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
          "compares its set with the simple schemes on -R realizations that the search never saw. "
          "Several budgets get a set each, in a table of node, budget, ng and ng_se.",
      .examples =
          "kperc optimize --graph network.edges -K 5 -p 0.7 --budget 2% -o chosen.txt\n"
          "kperc optimize --model er -c 5 -N 2000 -K 3 -p 0.7 --budget 20",
      .takes = kNetworkOptions | kGridOptions | kAttackOption | kSimulationOptions | kTableOptions |
               kPlotOption,
      .own_options = {{"budget",
                       "VALUES",
                       "nodes to choose: counts, fractions or percentages",
                       {ValueType::kNumbers, set_budgets}},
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
