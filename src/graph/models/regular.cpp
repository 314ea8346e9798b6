#include <fmt/format.h>

#include "src/graph/degrees.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/model.hpp"

namespace kperc {
namespace {

double checked_regular_degree(const NetworkSpec& spec, NodeId nodes) {
  require_degree_fits("--degree", spec.degree, nodes);
  require_even_sum(spec.degree, nodes);
  return spec.degree;
}

Graph generate_regular(const GraphDraw& draw) {
  Graph graph = graph_with_degrees(list_degrees({{draw.spec.degree, draw.nodes}}), draw);
  dilute(graph, top_links(draw), draw.stream, draw.stop);
  return graph;
}

}  // namespace

const GraphModel kRegularModel{
    .name = "rr",
    .summary = "random regular",
    .title = "regular",
    .number = 2,
    .required = "--degree",
    .describe =
        [](const NetworkSpec& spec) {
          return fmt::format("random regular, degree {}", spec.degree);
        },
    .checked_mean_degree = checked_regular_degree,
    .generate = generate_regular,
    .degree_law =
        [](const NetworkSpec& spec) {
          return histogram_law(DegreeCounts{{spec.degree, 1}});
        },
    .shuffles_links = true,
};

}  // namespace kperc
