#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/curve_figure.hpp"
#include "src/figures/scaling_figure.hpp"
#include "src/run/ensemble.hpp"
#include "src/tally/simulation_table.hpp"

namespace kperc {
namespace {

std::vector<double> collapse_of(const Request& request) {
  return request.value_or("collapse", std::vector<double>());
}

Settings check_simulate(const Request& request) {
  if (const std::size_t values = collapse_of(request).size(); values == 1 || values > 3) {
    throw UsageError(
        "--collapse takes the transition, 1/nu and perhaps beta/nu, as in --collapse 0.335,0.5");
  }
  if (request.has("collapse") &&
      request.parameters.nodes.size() + request.parameters.L.size() < 2) {
    throw UsageError("--collapse needs several sizes, as in -N 1000,4000,16000");
  }
  return checked_settings(request, {.grid = true, .ensemble = true});
}

Outcome run_simulate(const Request& request, const Settings& settings) {
  return {simulation_table(run_ensemble(settings)),
          [exponents = collapse_of(request)](const Settings& plotted, const Table& table) {
            return exponents.empty() ? curve_figure(plotted, table)
                                     : collapse_figure(plotted, table, exponents);
          }};
}

}  // namespace

Command simulate_command() {
  return {
      .name = "simulate",
      .summary = "estimate the core and its giant component by Monte Carlo",
      .usage = "NETWORK -K VALUES [OPTIONS]",
      .description =
          "Reinforces a fraction q of the nodes, fails a fraction 1 - p, and removes ordinary "
          "nodes "
          "with fewer than K live neighbours until none is left. For each combination of the "
          "values "
          "it gives the mean, standard deviation and standard error of n, the fraction of nodes "
          "that "
          "survive, and of ng, the fraction in their largest component.",
      .examples =
          "kperc simulate --model er -c 10 -K 3 -p 0:1:0.05 -q 0,0.1 -R 256\n"
          "kperc simulate --graph network.edges -K 4,5,6 -p 0.7 -q 0.1 --samples all.csv\n"
          "kperc simulate --model er -c 10 -N 1e6 -K 3 -p 0.3 -R 1e5 --checkpoint run.ckpt",
      .takes = kNetworkOptions | kGridOptions | kSchemeOptions | kAttackOption | kEnsembleOptions |
               kTargetOption | kSecondOption | kShardOption | kTableOptions | kPlotOption,
      .own_options = {{"collapse", "AT,INV_NU[,BETA]",
                       "make --plot draw ng N^BETA against (p - AT) N^INV_NU",
                       kept_as<std::vector<double>>(), OptionGroup::kOutput}},
      .check = check_simulate,
      .run = run_simulate,
      .on_all_ranks = always,
  };
}

Table simulate(const Parameters& parameters) { return table_of("simulate", {parameters}); }

}  // namespace kperc
