#include <fmt/format.h>

#include <cmath>

#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/optimize/optimize.hpp"
#include "src/optimize/search.hpp"
#include "src/options/network.hpp"

namespace kperc {
namespace {

void set_budget(Request& request, std::string_view /*name*/, const std::string& text) {
  const bool percent = text.ends_with('%');
  const double number = parse_real(std::string_view(text).substr(0, text.size() - percent));
  if (percent && number >= 100) throw UsageError("a percentage must be below 100");
  request.parameters.budget = percent ? number / 100 : number;
}

Settings check_optimize(const Request& request) {
  const Parameters& parameters = request.parameters;
  require_one_graph(parameters, "optimize");
  if (parameters.K.size() > 1 || parameters.p.size() > 1) {
    throw UsageError("optimize chooses nodes for one value of -K and one of -p");
  }
  if (!parameters.q.empty() || !parameters.scheme.empty() || !parameters.reinforced.empty()) {
    throw UsageError(
        "optimize chooses the reinforced nodes itself: give --budget, not -q, --scheme or "
        "--reinforced");
  }
  if (parameters.realizations == 0 || parameters.realizations > kFirstSearchRealization) {
    throw UsageError(fmt::format("-R must be between 1 and {}", kFirstSearchRealization));
  }
  if (!parameters.budget) {
    throw UsageError("optimize needs --budget: a count of nodes, or a fraction such as 0.02");
  }
  const double budget = *parameters.budget;
  if (!std::isfinite(budget) || budget <= 0 || (budget > 1 && budget != std::floor(budget))) {
    throw UsageError(fmt::format(
        "--budget must be a whole count of nodes or a fraction between 0 and 1, not {}", budget));
  }
  return checked_settings(request, {.grid = true, .backend = true});
}

Outcome run_optimize(const Request& request, const Settings& settings) {
  return {optimize_table(settings, request.parameters.budget.value_or(0))};
}

}  // namespace

Command optimize_command() {
  return {
      .name = "optimize",
      .summary = "choose the nodes to reinforce",
      .usage = "NETWORK -K K -p P --budget B [OPTIONS]",
      .description =
          "Chooses the nodes that raise the mean ng most, and prints their labels in the order "
          "chosen, one a line, as --scheme ranked:FILE reads them. It then compares its set with "
          "top "
          "degree and with random on -R realizations that the search never saw.",
      .examples =
          "kperc optimize --graph network.edges -K 5 -p 0.7 --budget 2% -o chosen.txt\n"
          "kperc optimize --model er -c 5 -N 2000 -K 3 -p 0.7 --budget 20",
      .takes = kNetworkOptions | kGridOptions | kSimulationOptions | kTableOptions,
      .own_options = {{"budget",
                       "B",
                       "nodes to choose: a count, a fraction or a percentage",
                       {ValueType::kNumber, set_budget}}},
      .lists_labels = true,
      .check = check_optimize,
      .run = run_optimize,
  };
}

Table optimize(const Parameters& parameters) { return table_of("optimize", {parameters}); }

}  // namespace kperc
