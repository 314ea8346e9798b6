#include "src/measures/risk.hpp"

#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/risk_figures.hpp"
#include "src/io/labels.hpp"
#include "src/options/network.hpp"
#include "src/run/ensemble.hpp"

namespace kperc {
namespace {

Settings check_risk(const Request& request) {
  const Parameters& parameters = request.parameters;
  require_one_graph(parameters, "risk");
  if (parameters.K.size() > 1 || parameters.p.size() > 1 || parameters.q.size() > 1 ||
      parameters.scheme.size() > 1 || parameters.attack.size() > 1) {
    throw UsageError(
        "risk gives a row for each node, so -K, -p, -q, --scheme and --attack take one value each");
  }
  if (parameters.second || parameters.target_se)
    throw UsageError("risk takes neither --second nor --target-se");
  return checked_settings(request, {.grid = true, .ensemble = true});
}

Outcome run_risk(const Request& /*request*/, const Settings& settings) {
  const GraphSource source = source_of(settings);
  const auto graph = source.graph(source.sizes().front(), 0);
  const std::vector<NodeFacts> nodes = facts_of_nodes(*graph, source.labels(graph->nodes));
  Goal goal{.measure = Measure::kNodes};
  if (!settings.checkpoint.empty()) goal.nodes = nodes;
  const EnsembleResult result = run_ensemble(settings, {.goal = goal});
  if (!result.totals) return {};
  return {
      risk_table(result, nodes), risk_figure,
      [graph](const Table& table, const TextSink& sink) { write_graphml(*graph, table, sink); }};
}

}  // namespace

Command risk_command() {
  return {
      .name = "risk",
      .summary = "find how likely each node is to survive",
      .usage = "NETWORK -K K [OPTIONS]",
      .description =
          "Gives a row for each node: its degree, its coreness, and the fraction of the "
          "realizations of 'simulate' in which it is in the core and in the giant component. -o "
          "FILE.graphml writes the network with these columns.",
      .examples =
          "kperc risk --model sf --gamma 2.5 --kmin 3 -N 2000 -K 3 -p 0.7 --plot risk.svg\n"
          "kperc risk --graph network.edges -K 3 -p 0.9 --attack degree -o risk.graphml",
      .takes = kNetworkOptions | kGridOptions | kSchemeOptions | kAttackOption |
               kSimulationOptions | kStoreOptions | kVerifyOption | kShardOption | kTableOptions |
               kPlotOption,
      .writes_graphml = true,
      .check = check_risk,
      .run = run_risk,
      .on_all_ranks = always,
  };
}

Table risk(const Parameters& parameters) { return table_of("risk", {parameters}); }

}  // namespace kperc
