#include "src/measures/robustness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/risk_figures.hpp"
#include "src/options/schemes.hpp"
#include "src/run/ensemble.hpp"
#include "src/theory/parallel.hpp"

namespace kperc {
namespace {

Settings check_robustness(const Request& request) {
  const Parameters& parameters = request.parameters;
  if (!parameters.p.empty())
    throw UsageError("robustness covers every p from 0 to 1, so it takes no -p");
  if (parameters.target_se) throw UsageError("robustness takes no --target-se");
  if (!parameters.more_graphs.empty() &&
      !(parameters.checkpoint.empty() && parameters.samples.empty())) {
    throw UsageError(
        "--checkpoint and --samples hold one network's run, so they go with one --graph");
  }
  Settings settings = checked_settings(request, {.grid = true, .ensemble = true});
  require_whole_rankings(settings, "robustness");
  return settings;
}

Outcome run_robustness(const Request& request, const Settings& settings) {
  // All are read first, so that a bad file costs no work.
  std::vector<Settings> networks{settings};
  for (const std::string& path : request.parameters.more_graphs) {
    Request other = request;
    other.parameters.graph = path;
    other.parameters.more_graphs.clear();
    networks.push_back(check_robustness(other));
  }
  Table all;
  for (std::size_t index = 0; index < networks.size() && !all.partial; ++index) {
    networks[index].observer = part_of(settings.observer, index, networks.size());
    EnsembleResult result;
    try {
      result = run_ensemble(networks[index], {.goal = {.tallies = {&kAreaTally}}});
    } catch (const Interrupted&) {
      if (index == 0) throw;
      result.partial = true;
    }
    all.partial = result.partial;
    if (!result.totals) continue;
    Table table = robustness_table(result);
    if (networks.size() == 1) return {std::move(table), robustness_figure};
    table.columns.emplace_back("graph");
    all.columns = table.columns;
    all.metadata = table.metadata;
    for (std::vector<Cell>& row : table.rows)
      all.rows.emplace_back(std::move(row)).emplace_back(networks[index].network.path);
  }
  std::erase_if(all.metadata, [](const auto& entry) { return entry.first == "graph_fingerprint"; });
  return {std::move(all), robustness_figure};
}

}  // namespace

Command robustness_command() {
  return {
      .name = "robustness",
      .summary = "rank designs by the area under ng(p)",
      .usage = "NETWORK -K VALUES [OPTIONS]",
      .description =
          "Gives the area under ng(p) from 0 to 1, with the standard error of each realization's "
          "own area. Nodes fail one at a time, so there is no grid. Several --graph options give "
          "rows for each.",
      .examples =
          "kperc robustness --model er -c 8 -N 5000 -K 3 -q 0,0.05 --attack random,degree\n"
          "kperc robustness --graph old.edges --graph new.edges -K 2",
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kSchemeOptions | kAttackOption |
               kEnsembleOptions | kShardOption | kTableOptions | kPlotOption,
      .takes_several_graphs = true,
      .check = check_robustness,
      .run = run_robustness,
      .on_all_ranks = always,
      .idle = idle_in_descents,
  };
}

Table robustness(const Parameters& parameters) { return table_of("robustness", {parameters}); }

}  // namespace kperc
