#include "src/measures/risk.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kernels/csr.hpp"
#include "kperc/error.hpp"
#include "src/graph/coreness.hpp"
#include "src/io/labels.hpp"

namespace kperc {
namespace {

std::string xml_text(const std::string& label) {
  std::string text;
  for (const char letter : label) {
    if (std::string_view("&<>\"\t\n\r").find(letter) != std::string_view::npos) {
      text += fmt::format("&#{};", int{letter});
    } else if (static_cast<unsigned char>(letter) < ' ') {
      throw Error(fmt::format(
          "GraphML cannot hold the control character in the label '{}'; write .csv or .json",
          label));
    } else {
      text += letter;
    }
  }
  return text;
}

}  // namespace

std::vector<NodeFacts> facts_of_nodes(const Graph& graph, const Labels& labels) {
  const Csr csr = build_csr(graph.nodes, graph.links);
  const std::vector<std::uint32_t> shells = coreness(csr);
  std::vector<NodeFacts> nodes(graph.nodes);
  for (NodeId node = 0; node < graph.nodes; ++node)
    nodes[node] = {labels[node], csr.degree(node), shells[node]};
  return nodes;
}

Table risk_table(const EnsembleResult& result, std::span<const NodeFacts> nodes) {
  Table table{
      .columns = {"node", "degree", "coreness", "in_core", "in_giant", "in_core_se", "in_giant_se"},
      .metadata = result.metadata,
      .partial = result.partial};
  const PointResult& point = result.points.front();
  table.metadata.insert(table.metadata.end(),
                        {{"realizations", static_cast<std::int64_t>(point.realizations)},
                         {"n", point.n.mean.value_or(0)},
                         {"ng", point.ng.mean.value_or(0)}});
  const std::vector<std::uint64_t>& counts = result.totals->sizes.front().counts;
  const auto realizations = static_cast<double>(point.realizations);
  const auto error_of = [&](double share) {
    return realizations < 2 ? Cell() : Cell(std::sqrt(share * (1 - share) / (realizations - 1)));
  };
  table.rows.reserve(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const double in_core = static_cast<double>(counts[2 * node]) / realizations;
    const double in_giant = static_cast<double>(counts[2 * node + 1]) / realizations;
    table.rows.push_back({nodes[node].label, std::int64_t{nodes[node].degree},
                          std::int64_t{nodes[node].coreness}, in_core, in_giant, error_of(in_core),
                          error_of(in_giant)});
  }
  return table;
}

void write_graphml(const Graph& graph, const Table& nodes, const TextSink& sink) {
  sink(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml "
      "xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
  for (std::size_t column = 1; column < nodes.columns.size(); ++column) {
    sink(fmt::format(
        R"(<key id="{0}" for="node" attr.name="{0}" attr.type="{1}"/>)"
        "\n",
        nodes.columns[column],
        std::holds_alternative<std::int64_t>(nodes.rows.front()[column]) ? "int" : "double"));
  }
  sink("<graph edgedefault=\"undirected\">\n");
  std::vector<std::string> ids;
  for (const std::vector<Cell>& row : nodes.rows) {
    std::string text =
        fmt::format(R"(<node id="{}">)", ids.emplace_back(xml_text(std::get<std::string>(row[0]))));
    for (std::size_t column = 1; column < row.size(); ++column) {
      const auto put = [&](const auto* value) {
        if (value != nullptr)
          text += fmt::format(R"(<data key="{}">{}</data>)", nodes.columns[column], *value);
      };
      put(std::get_if<std::int64_t>(&row[column]));
      put(std::get_if<double>(&row[column]));
    }
    sink(text + "</node>\n");
  }
  for (const Link& link : graph.links)
    sink(fmt::format(R"(<edge source="{}" target="{}"/>)"
                     "\n",
                     ids[link.u], ids[link.v]));
  sink("</graph>\n</graphml>\n");
}

}  // namespace kperc
