#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/commands/size_figures.hpp"
#include "src/measures/avalanche_table.hpp"
#include "src/run/ensemble.hpp"
#include "src/tally/simulation_table.hpp"

namespace kperc {
namespace {

Settings check_simulate(const Request& request) {
  return checked_settings(request, {.grid = true, .ensemble = true});
}

Outcome run_simulate(const Request& request, const Settings& settings) {
  const FigureMaker figure = size_figure(request, settings);
  AvalancheFile avalanches(request.parameters.avalanches);
  Goal goal;
  if (!request.parameters.avalanches.empty()) goal.counters = {&kAvalancheCounter};
  const EnsembleResult result = run_ensemble(settings, {goal});
  avalanches.write(result, settings);
  return {simulation_table(result), with_avalanches(figure, request, result)};
}

}  // namespace

Command simulate_command() {
  std::vector<Option> options = size_figure_options();
  options.push_back(
      {"avalanches", "FILE",
       "write how often one more failure would cost the core each number of nodes, as CSV",
       into<&Parameters::avalanches>()});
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
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kMutualOption | kSchemeOptions |
               kAttackOption | kEnsembleOptions | kTargetOption | kSecondOption | kMeasureOptions |
               kShardOption | kTableOptions | kPlotOption,
      .own_options = options,
      .check = check_simulate,
      .run = run_simulate,
      .on_all_ranks = always,
  };
}

Table simulate(const Parameters& parameters) { return table_of("simulate", {parameters}); }

}  // namespace kperc
