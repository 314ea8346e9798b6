#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/commands/size_figures.hpp"
#include "src/theory/scope.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

Settings check_compare(const Request& request) {
  Settings settings = checked_settings(request, {.grid = true, .theory = true, .ensemble = true});
  require_theory(settings, false);
  return settings;
}

Outcome run_compare(const Request& request, const Settings& settings) {
  const FigureMaker figure = size_figure(request, settings);
  return {comparison_table(settings), figure};
}

}  // namespace

Command compare_command() {
  return {
      .name = "compare",
      .summary = "put simulation beside theory",
      .usage = "NETWORK -K VALUES [OPTIONS]",
      .description =
          "Gives the columns of 'simulate', then n_theory, ng_theory and their difference ng_diff, "
          "and closes with the largest difference.",
      .examples =
          "kperc compare --model er -c 10 -K 3 -p 0:1:0.02 -q 0,0.05,0.2 --plot er.svg\n"
          "kperc compare --model rr --degree 10 --rho 0.1:1:0.05 -K 3 -q 0.08 -R 128",
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kMutualOption | kSchemeOptions |
               kAttackOption | kMethodOption | kEnsembleOptions | kTargetOption | kSecondOption |
               kMeasureOptions | kTableOptions | kPlotOption,
      .own_options = size_figure_options(),
      .check = check_compare,
      .run = run_compare,
      .on_all_ranks = always,
  };
}

Table compare(const Parameters& parameters) { return table_of("compare", {parameters}); }

}  // namespace kperc
