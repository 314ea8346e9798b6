#include "src/graph/generators.hpp"
#include "src/graph/model.hpp"

namespace kperc {

const GraphModel kErdosRenyiModel{
    .name = "er",
    .summary = "Erdos-Renyi",
    .title = "Erdős–Rényi",
    .number = 1,
    .required = "-c",
    .describe = [](const NetworkSpec&) { return std::string("Erdos-Renyi"); },
    .checked_mean_degree = checked_top_c,
    .generate =
        [](const GraphDraw& draw) {
          return erdos_renyi(draw.nodes, top_links(draw), draw.stream, draw.stop);
        },
    .degree_law = [](const NetworkSpec&) { return poisson_law(); },
    .shuffles_links = true,
    .pair_columns = [](const NetworkSpec&, NodeId) { return std::vector<AliasColumn>(); },
};

}  // namespace kperc
