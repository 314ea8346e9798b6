#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/commands/size_figures.hpp"
#include "src/theory/scope.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

Settings check_theory(const Request& request) {
  Settings settings = checked_settings(request, {.grid = true, .theory = true});
  require_theory(settings, false);
  return settings;
}

Outcome run_theory(const Request& request, const Settings& settings) {
  const FigureMaker figure = size_figure(request, settings);
  return {theory_table(settings), figure};
}

}  // namespace

Command theory_command() {
  return {
      .name = "theory",
      .summary = "solve the mean-field or message-passing equations",
      .usage = "NETWORK -K VALUES [OPTIONS]",
      .description =
          "Solves for x and xg, the probabilities that a link leads into the core and into its "
          "giant "
          "component, and for the fractions n and ng of nodes in each.",
      .examples =
          "kperc theory --model er -c 10 -K 3 -p 0:1:0.001 -q 0,0.02,0.05 --plot er.pdf\n"
          "kperc theory --model static --gamma 3 -c 1:10:0.1 -K 3 -q 0.1\n"
          "kperc theory --graph network.edges -K 4 -p 0.7 -q 0.1 --method message-passing",
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kMutualOption | kSchemeOptions |
               kAttackOption | kMethodOption | kInstancesOption | kThreadsOption | kTableOptions |
               kPlotOption,
      .tolerates = kRealizationsOption,
      .own_options = size_figure_options(),
      .check = check_theory,
      .run = run_theory,
      .idle = idle_in_theory,
  };
}

Table theory(const Parameters& parameters) { return table_of("theory", {parameters}); }

}  // namespace kperc
