#include <fmt/format.h>

#include <array>
#include <numeric>

#include "kernels/reference/reference.hpp"
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/commands/command.hpp"

#include "src/compute/jobs.hpp"
#include "src/io/node_list.hpp"
#include "src/options/needs.hpp"
#include "src/options/network.hpp"

namespace kperc {
namespace {

Settings check_core(const Request& request) {
  const Parameters& parameters = request.parameters;
  require_one_graph(parameters, "core");
  if (asks_for_several_points(parameters)) {
    throw UsageError(
        "core shows one configuration, so -K, the other needs, -p, -q, --scheme and --attack take "
        "one value each");
  }
  if (parameters.realization >= kMaxRealizations) {
    throw UsageError(fmt::format("--realization must be below {}", kMaxRealizations));
  }
  if (!parameters.failed.empty() && (!parameters.p.empty() || !parameters.attack.empty())) {
    throw UsageError(fmt::format("--failed fixes the failed nodes, so it cannot go with {}",
                                 parameters.p.empty() ? "--attack" : "-p"));
  }
  if (!parameters.failed.empty() && parameters.realization && parameters.q.empty()) {
    throw UsageError("--realization has nothing to draw: --failed fixes the failed nodes");
  }
  return checked_settings(request, {.grid = true});
}

Cell flag_cell(bool flag) { return std::int64_t{flag ? 1 : 0}; }

// One column for a single layer, else one for each layer and direction.
void add_degree_columns(const NetworkSpec& network, std::vector<std::string>& columns) {
  for (std::uint32_t layer = 0; layer < network.named_layers(); ++layer) {
    const std::string name = network.named_layers() > 1 ? "_" + network.layer_names[layer] : "";
    if (network.directed)
      columns.insert(columns.end(), {"live_in_degree" + name, "live_out_degree" + name});
    else if (!name.empty())
      columns.push_back("live_degree" + name);
  }
}

Outcome run_core(const Request& request, const Settings& settings) {
  const GraphSource source = source_of(settings);
  const NodeId nodes = source.sizes().front();
  Table table{{"node", "reinforced", "failed", "in_core", "in_giant", "round", "live_degree"}};
  add_degree_columns(settings.network, table.columns);
  const std::size_t row_bytes = sizeof(std::vector<Cell>) + table.columns.size() * sizeof(Cell);
  require_host_memory(static_cast<double>(nodes * row_bytes),
                      fmt::format("a table of {} nodes", nodes), settings.computing.max_memory);

  const Task task = make_task(settings, source, {});
  const Jobs jobs(task, 0);
  const Call call = jobs.calls_for(std::array{0U}).front();
  const Job job = jobs.job_for(call, request.value_or("instance", 0U), 1);
  const Instance instance(job, 0);
  const Point& point = instance.points.front();
  reference::Configuration configuration =
      reference::sample(job, instance, point, request.parameters.realization.value_or(0));
  if (const std::string& failed = request.parameters.failed; !failed.empty()) {
    for (const NodeId node : source.read_nodes(failed, ListUse::kFailed, settings.observer))
      configuration.failed[node] = true;
  }
  throw_if_stopped(settings.observer);
  const Csr rows = build_csr(*instance.graph, point.links);
  const reference::Outcome outcome = reference::percolate(rows, point.k, configuration, job.mutual);

  const Labels labels = source.labels(nodes);
  table.rows.reserve(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    throw_if_stopped(settings.observer);
    const auto live =
        std::span(outcome.live_degrees).subspan(std::size_t{node} * rows.layers, rows.layers);
    std::vector<Cell>& row = table.rows.emplace_back(
        std::vector<Cell>{labels[node], flag_cell(configuration.reinforced[node]),
                          flag_cell(configuration.failed[node]), flag_cell(outcome.in_core[node]),
                          flag_cell(outcome.in_giant[node]),
                          outcome.in_core[node] ? Cell() : std::int64_t{outcome.rounds[node]},
                          std::accumulate(live.begin(), live.end(), std::int64_t{0})});
    for (const std::uint32_t degree : live.first(rows.layers > 1 ? rows.layers : 0))
      row.emplace_back(std::int64_t{degree});
  }
  table.metadata = {{"stream", kStreamName},
                    {"core", std::int64_t{outcome.sizes.core}},
                    {"giant", std::int64_t{outcome.sizes.giant}}};
  const bool one_k = need_keys(settings.grid.needs.front()).empty() && task.node_k.empty();
  note(settings.observer,
       fmt::format("{} of {} nodes are in the {}core, and {} in its {}", outcome.sizes.core, nodes,
                   one_k ? fmt::format("{}-", point.k) : "", outcome.sizes.giant,
                   job.mutual ? "mutual giant" : "largest component"));
  return {std::move(table)};
}

}  // namespace

Command core_command() {
  return {
      .name = "core",
      .summary = "show one configuration, node by node",
      .usage = "NETWORK -K K [OPTIONS]",
      .description =
          "Gives a row for each node: whether it is reinforced, has failed, is in the core and is "
          "in its giant component, the round of pruning in which it went (0 if it failed), and its "
          "neighbours in the core. The configuration is one realization of 'simulate', or comes "
          "from lists of labels.",
      .examples =
          "kperc core --model er -c 4 -N 20 -K 2 -p 0.8 -q 0.1 --realization 7\n"
          "kperc core --graph network.edges -K 3 --reinforced hubs.txt --failed lost.txt",
      .takes = kNetworkOptions | kInstanceOption | kGridOptions | kNeedOptions | kMutualOption |
               kSchemeOptions | kAttackOption | kSamplingOption | kTableOptions,
      .own_options = {{"realization", "I", "which realization of 'simulate' to show, from 0",
                       into<&Parameters::realization>()},
                      {"failed", "FILE", "the labels of the nodes that fail",
                       into<&Parameters::failed>()}},
      .check = check_core,
      .run = run_core,
  };
}

}  // namespace kperc
