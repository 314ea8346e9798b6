#include "src/commands/core.hpp"

#include <fmt/core.h>

#include "kernels/reference/reference.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/graph/schemes.hpp"
#include "src/graph/source.hpp"
#include "src/io/labels.hpp"
#include "src/plan/grid.hpp"

namespace kperc {
namespace {

void check_core_options(const Parameters& parameters, const Grid& grid) {
  require_one_graph(parameters, "core");
  if (grid.K.size() > 1 || grid.p.size() > 1 || grid.q.size() > 1 || parameters.scheme.size() > 1) {
    throw UsageError(
        "core shows one configuration, so -K, -p, -q and --scheme take one value each");
  }
  if (parameters.realization >= kMaxRealizations) {
    throw UsageError(fmt::format("--realization must be below {}", kMaxRealizations));
  }
  if (parameters.failed.empty()) return;
  if (!parameters.p.empty()) {
    throw UsageError("--failed fixes the failed nodes, so it cannot go with -p");
  }
  if (parameters.realization && parameters.q.empty()) {
    throw UsageError("--realization has nothing to draw: --failed fixes the failed nodes");
  }
}

reference::Configuration configuration_of(const Parameters& parameters, const Grid& grid,
                                          const GraphSource& source, const Graph& graph,
                                          Stream stream) {
  const Sampling sampling = parse_sampling(parameters.sampling);
  const Scheme scheme = parse_schemes(parameters, source).front();
  const double q = reinforced_fractions(parameters, scheme, graph.nodes).front();
  const Point point{.spared = spared_level(sampling, grid.p.front(), graph.nodes),
                    .reinforced = reinforced_level(scheme, sampling, q, graph.nodes)};
  const std::vector<std::uint32_t> ranks = reinforcement_ranks(scheme, graph, kAllLinks, stream);
  const Job job{.stream = stream, .sampling = sampling, .reinforcement_rank = ranks};
  reference::Configuration configuration =
      reference::sample(graph.nodes, job, point, parameters.realization.value_or(0));
  if (!parameters.failed.empty()) {
    for (const NodeId node : source.read_nodes(parameters.failed))
      configuration.failed[node] = true;
  }
  return configuration;
}

Cell flag_cell(bool flag) { return std::int64_t{flag ? 1 : 0}; }

}  // namespace

Table core(const Parameters& parameters, std::uint32_t instance) {
  const Grid grid = checked_grid(parameters);
  check_core_options(parameters, grid);
  const GraphSource source(parameters);
  const NodeId nodes = source.sizes().front();
  Table table{{"node", "reinforced", "failed", "in_core", "in_giant"}};
  const std::size_t row_bytes = sizeof(std::vector<Cell>) + table.columns.size() * sizeof(Cell);
  require_host_memory(static_cast<double>(nodes * row_bytes),
                      fmt::format("a table of {} nodes", nodes));

  const auto graph = source.graph(nodes, instance);
  const reference::Configuration configuration =
      configuration_of(parameters, grid, source, *graph, {parameters.seed, instance});
  throw_if_stopped(parameters.observer);
  const reference::Outcome outcome =
      reference::percolate(build_csr(nodes, graph->links), grid.K.front(), configuration);

  const Labels labels = source.labels(nodes);
  table.rows.reserve(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    throw_if_stopped(parameters.observer);
    table.rows.push_back({labels[node], flag_cell(configuration.reinforced[node]),
                          flag_cell(configuration.failed[node]), flag_cell(outcome.in_core[node]),
                          flag_cell(outcome.in_giant[node])});
  }
  table.metadata = {{"stream", kStreamName},
                    {"core", std::int64_t{outcome.sizes.core}},
                    {"giant", std::int64_t{outcome.sizes.giant}}};
  note(parameters.observer,
       fmt::format("{} of {} nodes are in the {}-core, and {} in its largest component",
                   outcome.sizes.core, nodes, grid.K.front(), outcome.sizes.giant));
  return table;
}

}  // namespace kperc
