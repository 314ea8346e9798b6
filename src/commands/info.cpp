#include "src/commands/info.hpp"

#include <algorithm>

#include "src/base/observer.hpp"
#include "src/graph/source.hpp"
#include "src/io/network.hpp"
#include "src/plan/grid.hpp"

namespace kperc {
namespace {

std::vector<Cell> info_row(std::span<const std::uint32_t> degrees, std::size_t links,
                           const Network* network) {
  return {static_cast<std::int64_t>(degrees.size()),
          static_cast<std::int64_t>(links),
          2 * static_cast<double>(links) / static_cast<double>(degrees.size()),
          std::int64_t{*std::max_element(degrees.begin(), degrees.end())},
          std::int64_t{std::count(degrees.begin(), degrees.end(), 0U)},
          static_cast<std::int64_t>(network != nullptr ? network->self_loops_dropped : 0),
          static_cast<std::int64_t>(network != nullptr ? network->duplicates_merged : 0)};
}

// A row for each density; a rising sweep passes over the links once.
void add_info_rows(Table& table, const Graph& graph, std::span<const Density> densities,
                   const Network* network) {
  std::vector<std::uint32_t> degrees(graph.nodes);
  std::size_t counted = 0;
  for (const Density& density : densities) {
    const std::span<const Link> links = link_prefix(graph, density.links);
    if (links.size() < counted) {
      std::fill(degrees.begin(), degrees.end(), 0);
      counted = 0;
    }
    for (; counted < links.size(); ++counted) {
      ++degrees[links[counted].u];
      ++degrees[links[counted].v];
    }
    table.rows.push_back(info_row(degrees, links.size(), network));
  }
}

}  // namespace

Table info(const Parameters& parameters) {
  const GraphSource source(parameters);
  require_few_points({source.sizes().size(), source.mean_degrees().size(), parameters.instances});
  std::vector<std::vector<Density>> densities;
  for (const NodeId nodes : source.sizes()) densities.push_back(source.densities(nodes));

  Table table{{"nodes", "edges", "mean_degree", "max_degree", "isolated", "self_loops_dropped",
               "duplicates_merged"}};
  if (parameters.instances > 1) table.columns.emplace_back("instance");
  for (std::size_t size = 0; size < densities.size(); ++size) {
    for (std::uint32_t instance = 0; instance < parameters.instances; ++instance) {
      throw_if_stopped(parameters.observer);
      add_info_rows(table, *source.graph(source.sizes()[size], instance), densities[size],
                    source.network());
      if (parameters.instances == 1) continue;
      for (auto& row : std::span(table.rows).last(densities[size].size())) {
        row.emplace_back(std::int64_t{instance});
      }
    }
  }
  return table;
}

}  // namespace kperc
