#include "src/measures/risk.hpp"

#include <fmt/format.h>

#include "kperc/kperc.hpp"
#include "src/base/host_memory.hpp"
#include "src/commands/command.hpp"
#include "src/figures/risk_figures.hpp"
#include "src/options/needs.hpp"
#include "src/options/network.hpp"
#include "src/run/ensemble.hpp"
#include "src/table/graphml.hpp"

namespace kperc {
namespace {

Settings check_risk(const Request& request) {
  const Parameters& parameters = request.parameters;
  require_one_graph(parameters, "risk");
  if (asks_for_several_points(parameters)) {
    throw UsageError(
        "risk gives a row for each node, so -K, the other needs, -p, -q, --scheme and --attack "
        "take one value each");
  }
  if (parameters.second || parameters.target_se)
    throw UsageError("risk takes neither --second nor --target-se");
  if (parameters.top == 0U) throw UsageError("--top must be at least 1");
  if (parameters.top && request.output.ends_with(".graphml"))
    throw UsageError("GraphML holds the whole network, so it cannot go with --top");
  return checked_settings(request, {.grid = true, .ensemble = true});
}

Outcome run_risk(const Request& request, const Settings& settings) {
  const Parameters& parameters = request.parameters;
  const NodeId count = settings.network.sizes.front();
  // A node's facts and counts, with their copies on the way to the totals, and its row.
  const std::size_t held =
      count * (3 * sizeof(NodeFacts) + (parameters.impact ? 14 : 8) * sizeof(Count));
  require_host_memory(
      static_cast<double>(held + count * (parameters.impact ? 14 : 12) * sizeof(Cell)),
      fmt::format("a table of {} nodes", count), settings.computing.max_memory);
  const std::vector<NodeFacts> nodes = facts_of_nodes(settings);
  Goal goal{.counters = {&kNodeCounter}};
  if (parameters.impact) goal.counters.push_back(&kImpactCounter);
  if (!settings.checkpoint.empty()) goal.nodes = nodes;
  const EnsembleResult result =
      run_ensemble(settings, {.goal = std::move(goal), .held_bytes = held});
  if (!result.totals) return {};
  Table table = risk_table(result, nodes);
  if (parameters.top) {
    // The figure still shows every node.
    const auto all = std::make_shared<const Table>(
        request.plot.empty() && !request.wants_table ? Table() : table);
    return {riskiest(std::move(table), *parameters.top),
            [all](const Settings& plotted, const Table& top) {
              return risk_figure(plotted, all->rows.empty() ? top : *all);
            }};
  }
  return {std::move(table), risk_figure, [settings](const Table& rows, const TextSink& sink) {
            write_graphml(*source_of(settings).graph(rows.rows.size(), 0),
                          settings.network.layer_names, settings.network.loaded.get(), rows, sink);
          }};
}

}  // namespace

Command risk_command() {
  return {
      .name = "risk",
      .summary = "find how likely each node is to survive",
      .usage = "NETWORK -K K [OPTIONS]",
      .description =
          "Gives a row for each node: its degree, its coreness, the fraction of the realizations "
          "of 'simulate' in which it is in the core and in the giant component, and its chance of "
          "being pruned if it did not itself fail. -o FILE.graphml writes the network with these "
          "columns, and with its own attributes.",
      .examples =
          "kperc risk --model sf --gamma 2.5 --kmin 3 -N 2000 -K 3 -p 0.7 --plot risk.svg\n"
          "kperc risk --graph network.edges -K 3 -p 0.9 --impact --top 10\n"
          "kperc risk --graph network.edges -K 3 -p 0.9 --attack degree -o risk.graphml",
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kMutualOption | kSchemeOptions |
               kAttackOption | kSimulationOptions | kStoreOptions | kVerifyOption | kShardOption |
               kTableOptions | kPlotOption,
      .own_options = {{"impact", "",
                       "add the core nodes that would be lost if the node failed as well",
                       into<&Parameters::impact>()},
                      {"top", "N",
                       "list only the N most exposed nodes, or with --impact the most damaging",
                       into<&Parameters::top>()}},
      .writes_graphml = true,
      .check = check_risk,
      .run = run_risk,
      .on_all_ranks = always,
  };
}

Table risk(const Parameters& parameters) { return table_of("risk", {parameters}); }

}  // namespace kperc
