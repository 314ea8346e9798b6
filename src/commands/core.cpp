#include <fmt/format.h>

#include "kernels/reference/reference.hpp"
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/commands/command.hpp"
#include "src/graph/attacks.hpp"
#include "src/io/node_list.hpp"
#include "src/options/network.hpp"

namespace kperc {
namespace {

Settings check_core(const Request& request) {
  const Parameters& parameters = request.parameters;
  require_one_graph(parameters, "core");
  if (parameters.K.size() > 1 || parameters.p.size() > 1 || parameters.q.size() > 1 ||
      parameters.scheme.size() > 1 || parameters.attack.size() > 1) {
    throw UsageError(
        "core shows one configuration, so -K, -p, -q, --scheme and --attack take one value each");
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

reference::Configuration configuration_of(const Settings& settings,
                                          const std::shared_ptr<const Graph>& graph, Stream stream,
                                          std::uint64_t realization) {
  const Scheme& scheme = settings.schemes.front();
  const double q = reinforced_fractions(scheme, settings.grid.q, graph->nodes).front();
  const Point point{.k = settings.grid.K.front(),
                    .spared = spared_level(settings.attacks.front(), settings.sampling,
                                           settings.grid.p.front(), graph->nodes),
                    .reinforced = reinforced_level(scheme, settings.sampling, q, graph->nodes)};
  const Job job{.network = one_graph(graph),
                .stream = stream,
                .scheme = scheme_order(scheme, point, {}),
                .attack = attack_order(settings.attacks.front(), point, {}),
                .sampling = settings.sampling};
  return reference::sample(job, Instance(job, 0), point, realization);
}

Cell flag_cell(bool flag) { return std::int64_t{flag ? 1 : 0}; }

Outcome run_core(const Request& request, const Settings& settings) {
  const GraphSource source = source_of(settings);
  const std::uint32_t k = settings.grid.K.front();
  const NodeId nodes = source.sizes().front();
  Table table{{"node", "reinforced", "failed", "in_core", "in_giant"}};
  const std::size_t row_bytes = sizeof(std::vector<Cell>) + table.columns.size() * sizeof(Cell);
  require_host_memory(static_cast<double>(nodes * row_bytes),
                      fmt::format("a table of {} nodes", nodes));

  const std::uint32_t instance = request.value_or("instance", 0U);
  const auto graph = source.graph(nodes, instance);
  reference::Configuration configuration = configuration_of(
      settings, graph, {settings.seed, instance}, request.parameters.realization.value_or(0));
  if (const std::string& failed = request.parameters.failed; !failed.empty()) {
    for (const NodeId node : source.read_nodes(failed, ListUse::kFailed, settings.observer))
      configuration.failed[node] = true;
  }
  throw_if_stopped(settings.observer);
  const reference::Outcome outcome =
      reference::percolate(build_csr(nodes, graph->links), k, configuration);

  const Labels labels = source.labels(nodes);
  table.rows.reserve(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    throw_if_stopped(settings.observer);
    table.rows.push_back({labels[node], flag_cell(configuration.reinforced[node]),
                          flag_cell(configuration.failed[node]), flag_cell(outcome.in_core[node]),
                          flag_cell(outcome.in_giant[node])});
  }
  table.metadata = {{"stream", kStreamName},
                    {"core", std::int64_t{outcome.sizes.core}},
                    {"giant", std::int64_t{outcome.sizes.giant}}};
  note(settings.observer,
       fmt::format("{} of {} nodes are in the {}-core, and {} in its largest component",
                   outcome.sizes.core, nodes, k, outcome.sizes.giant));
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
          "in "
          "its giant component. The configuration is one realization of 'simulate', or comes from "
          "lists of labels.",
      .examples =
          "kperc core --model er -c 4 -N 20 -K 2 -p 0.8 -q 0.1 --realization 7\n"
          "kperc core --graph network.edges -K 3 --reinforced hubs.txt --failed lost.txt",
      .takes = kNetworkOptions | kInstanceOption | kGridOptions | kSchemeOptions | kAttackOption |
               kSamplingOption | kTableOptions,
      .own_options = {{"realization", "I", "which realization of 'simulate' to show, from 0",
                       into<&Parameters::realization>()},
                      {"failed", "FILE", "the labels of the nodes that fail",
                       into<&Parameters::failed>()}},
      .check = check_core,
      .run = run_core,
  };
}

}  // namespace kperc
