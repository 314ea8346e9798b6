#include <algorithm>

#include "src/base/observer.hpp"
#include "src/commands/command.hpp"
#include "src/io/network.hpp"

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

Table explanation_of(const Network& network) {
  Table table{{"item", "detail"}};
  table.rows = {{"nodes", std::to_string(network.graph.nodes)},
                {"edges", std::to_string(network.graph.links.size())}};
  for (auto [item, detail] : network.explanation) {
    // A double quote would be doubled in CSV, and in the aligned table too.
    if (item != "link") std::replace(detail.begin(), detail.end(), '"', '\'');
    table.rows.push_back({item, detail});
  }
  return table;
}

std::string_view idle_in_info(const Option& option, const Request& request,
                              const Settings& settings) {
  if (option.name == "rewire" && settings.network.rho.empty())
    return "here, since it keeps every degree";
  return idle_without_draws(option, request, settings);
}

Settings check_info(const Request& request) {
  if (request.value_or("explain", false) && request.parameters.graph.empty()) {
    throw UsageError("--explain shows how a file is read, so it needs --graph");
  }
  return checked_settings(request, {});
}

Outcome run_info(const Request& request, const Settings& settings) {
  const GraphSource source = source_of(settings);
  if (request.value_or("explain", false)) return {explanation_of(*source.network())};
  require_few_points({source.sizes().size(), density_count(settings.network), settings.instances});
  std::vector<std::vector<Density>> densities;
  for (const NodeId nodes : source.sizes()) densities.push_back(source.densities(nodes));

  Table table{{"nodes", "edges", "mean_degree", "max_degree", "isolated", "self_loops_dropped",
               "duplicates_merged"}};
  if (settings.instances > 1) table.columns.emplace_back("instance");
  for (std::size_t size = 0; size < densities.size(); ++size) {
    for (std::uint32_t instance = 0; instance < settings.instances; ++instance) {
      throw_if_stopped(settings.observer);
      if (source.densities_vary())
        densities[size] = source.densities(source.sizes()[size], instance);
      add_info_rows(table, *source.graph(source.sizes()[size], instance), densities[size],
                    source.network());
      if (settings.instances == 1) continue;
      for (auto& row : std::span(table.rows).last(densities[size].size())) {
        row.emplace_back(std::int64_t{instance});
      }
    }
  }
  return {std::move(table)};
}

}  // namespace

Command info_command() {
  return {
      .name = "info",
      .summary = "count a network's nodes and links",
      .usage = "NETWORK [OPTIONS]",
      .description =
          "Gives the numbers of nodes, links and isolated nodes, the mean and greatest degree, and "
          "how many self-loops were dropped and repeated links merged.",
      .examples =
          "kperc info --graph network.edges\n"
          "kperc info --graph interactions.tsv --columns 2,4 --explain\n"
          "kperc info --model sf --gamma 2.5 --kmin 6",
      .takes = kNetworkOptions | kInstancesOption | kTableOptions,
      .tolerates = kGridOptions | kRealizationsOption,
      .own_options = {{"explain", "",
                       "show the format, the columns, the first links and the rows skipped",
                       kept_as<bool>()}},
      .check = check_info,
      .run = run_info,
      .idle = idle_in_info,
  };
}

}  // namespace kperc
