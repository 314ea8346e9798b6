#include <fmt/format.h>

#include "src/base/observer.hpp"
#include "src/commands/command.hpp"
#include "src/io/graph_writer.hpp"
#include "src/io/layered_link.hpp"
#include "src/options/network.hpp"

namespace kperc {
namespace {

Settings check_generate(const Request& request) {
  require_one_graph(request.parameters, "generate");
  return checked_settings(request, {});
}

Table links_table(const GraphSource& source, const std::vector<std::string>& layers,
                  std::uint32_t instance) {
  const auto graph = source.graph(source.sizes().front(), instance);
  const Labels labels = source.labels(graph->nodes);
  const auto cell = [&](NodeId node) {
    return labels.are_integers() ? Cell(labels.integer(node)) : Cell(labels[node]);
  };
  Table table{.columns = {"source", "target"}, .metadata = {{"nodes", std::int64_t{graph->nodes}}}};
  table.rows.reserve(graph->links.size());
  if (!layers.empty()) table.columns.emplace_back("layer");
  for (std::size_t index = 0; index < graph->links.size(); ++index) {
    const auto [link, layer] = layered_link(*graph, index);
    table.rows.push_back({cell(link.u), cell(link.v)});
    if (!layers.empty()) table.rows.back().emplace_back(layers[layer]);
  }
  return table;
}

Outcome run_generate(const Request& request, const Settings& settings) {
  if (request.wants_table && request.output.empty())
    return {links_table(source_of(settings), settings.network.layer_names,
                        request.value_or("instance", 0U))};
  AtomicFile file = open_graph_file(request.output.empty() ? "-" : request.output);
  const GraphSource source = source_of(settings);
  const NodeId nodes = source.sizes().front();
  const std::uint32_t instance = request.value_or("instance", 0U);
  const auto graph = source.graph(nodes, instance);

  std::string description = source.describe();
  if (!source.mean_degrees().empty())
    description += fmt::format(", c = {}", source.mean_degrees()[0]);
  if (is_random(settings.network))
    description += fmt::format(", seed {}, instance {}", settings.seed, instance);
  write_graph(file, *graph, source.labels(nodes), description, settings.observer,
              settings.network.layer_names);
  note(settings.observer,
       fmt::format("wrote {} nodes and {} links ({})", nodes, graph->links.size(), description));
  return {};
}

}  // namespace

Command generate_command() {
  return {
      .name = "generate",
      .summary = "write a generated graph to a file",
      .usage = "NETWORK -o FILE [OPTIONS]",
      .description =
          "Writes the graph that 'simulate' uses for the same options and seed, as an edge list "
          "that "
          "reads back whole, isolated nodes included. The extensions .csv, .tsv, .gz and .zst are "
          "honoured.",
      .examples =
          "kperc generate --model er -c 10 -N 1e4 --seed 7 -o network.edges\n"
          "kperc generate --model static --gamma 3 -c 10 -o static.edges.gz",
      .takes = kNetworkOptions | kInstanceOption | kOutputOption,
      .tolerates = kGridOptions | kRealizationsOption,
      .check = check_generate,
      .run = run_generate,
      .idle = idle_without_draws,
  };
}

}  // namespace kperc
