#include <algorithm>

#include "src/base/observer.hpp"
#include "src/commands/command.hpp"
#include "src/io/layered_link.hpp"
#include "src/io/network.hpp"

namespace kperc {
namespace {

// The degrees in one layer, of the links counted so far.
struct LayerDegrees {
  std::vector<std::uint32_t> in;
  std::vector<std::uint32_t> out;
  std::int64_t links = 0;
};

std::vector<Cell> info_row(const LayerDegrees& layer, const NetworkLayer& changes,
                           const NetworkSpec& spec) {
  const auto nodes = static_cast<double>(layer.in.size());
  const auto links = static_cast<double>(layer.links);
  std::int64_t greatest = 0;
  std::int64_t isolated = 0;
  for (std::size_t node = 0; node < layer.in.size(); ++node) {
    const std::int64_t degree =
        std::int64_t{layer.in[node]} + (spec.directed ? layer.out[node] : 0);
    greatest = std::max(greatest, degree);
    isolated += degree == 0 ? 1 : 0;
  }
  std::vector<Cell> row{std::ssize(layer.in),
                        layer.links,
                        2 * links / nodes,
                        greatest,
                        isolated,
                        static_cast<std::int64_t>(changes.self_loops_dropped),
                        static_cast<std::int64_t>(changes.duplicates_merged)};
  if (spec.directed)
    row.insert(row.end(), {links / nodes, std::int64_t{std::ranges::max(layer.in)},
                           std::int64_t{std::ranges::max(layer.out)}});
  return row;
}

// A row for each layer and density; a rising sweep passes over a layer's links once.
void add_info_rows(Table& table, const Graph& graph, std::span<const Density> densities,
                   const NetworkSpec& spec, std::optional<std::int64_t> instance) {
  std::vector<std::vector<std::uint32_t>> links_of_layer(spec.named_layers());
  for (std::uint32_t link = 0; link < graph.link_layers.size(); ++link)
    links_of_layer[layered_link(graph, link).layer].push_back(link);
  for (std::uint32_t index = 0; index < spec.named_layers(); ++index) {
    const std::vector<std::uint32_t>& own = links_of_layer[index];
    const Network* network = spec.loaded.get();
    const NetworkLayer changes =
        network == nullptr ? NetworkLayer{}
        : !network->layers.empty()
            ? network->layers[index]
            : NetworkLayer{"", network->self_loops_dropped, network->duplicates_merged};
    LayerDegrees layer;
    for (const Density& density : densities) {
      const auto prefix = std::ssize(link_prefix(graph, density.links));
      const std::int64_t links =
          graph.layers == 1 ? prefix : std::ranges::lower_bound(own, prefix) - own.begin();
      if (layer.in.empty() || links < layer.links)
        layer = {std::vector<std::uint32_t>(graph.nodes),
                 std::vector<std::uint32_t>(graph.directed ? graph.nodes : 0)};
      for (; layer.links < links; ++layer.links) {
        const Link link =
            layered_link(graph, graph.layers == 1 ? layer.links : own[layer.links]).link;
        ++(graph.directed ? layer.out : layer.in)[link.u];
        ++layer.in[link.v];
      }
      std::vector<Cell>& row = table.rows.emplace_back(info_row(layer, changes, spec));
      if (instance) row.emplace_back(*instance);
      if (!spec.layer_names.empty()) row.emplace_back(spec.layer_names[index]);
    }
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
  if (source.directed())
    table.columns.insert(table.columns.end(),
                         {"mean_in_degree", "max_in_degree", "max_out_degree"});
  if (settings.instances > 1) table.columns.emplace_back("instance");
  if (!settings.network.layer_names.empty()) table.columns.emplace_back("layer");
  for (std::size_t size = 0; size < densities.size(); ++size) {
    for (std::uint32_t instance = 0; instance < settings.instances; ++instance) {
      throw_if_stopped(settings.observer);
      if (source.densities_vary())
        densities[size] = source.densities(source.sizes()[size], instance);
      add_info_rows(table, *source.graph(source.sizes()[size], instance), densities[size],
                    settings.network,
                    settings.instances > 1 ? std::optional<std::int64_t>(instance) : std::nullopt);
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
          "how many self-loops were dropped and repeated links merged. Each layer has a row.",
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
