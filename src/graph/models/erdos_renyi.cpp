#include <array>

#include "src/graph/generators.hpp"
#include "src/graph/link_set.hpp"
#include "src/graph/model.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {
namespace {

// The first distinct ordered pairs of different nodes.
Graph directed_erdos_renyi(const GraphDraw& draw) {
  const std::uint64_t links = top_links(draw);
  RandomSequence random(draw.stream, Purpose::kDirectedLinks, draw.stop);
  Graph graph{draw.nodes, reserve_scattered(links)};
  LinkSet present(draw.nodes, links);
  std::array<Link, 64> batch{};
  while (graph.links.size() < links) {
    random.fill_below(draw.nodes, batch);
    for (const Link link : batch) present.prefetch(present.place_of(link));
    for (const Link link : batch) {
      if (graph.links.size() < links && present.insert(link)) graph.links.push_back(link);
    }
  }
  return graph;
}

}  // namespace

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
    .generate_directed = directed_erdos_renyi,
};

}  // namespace kperc
