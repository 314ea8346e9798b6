#include "src/optimize/dismantle/bare_core.hpp"

#include "src/graph/live_core.hpp"
#include "src/optimize/contracted_graph.hpp"

namespace kperc {

BareCore::BareCore(const Graph& network, std::vector<std::uint32_t> needs,
                   std::span<const NodeId> reinforced) {
  const NodeFlags held = flags_of(reinforced, network.nodes);
  Graph ordinary{network.nodes};
  for (const Link& link : network.links) {
    if (held[link.u] && needs[link.v] > 0) --needs[link.v];
    if (held[link.v] && needs[link.u] > 0) --needs[link.u];
    if (!held[link.u] && !held[link.v]) ordinary.links.push_back(link);
  }
  // Without links, they leave at once.
  for (const NodeId node : reinforced) needs[node] = 1;
  LiveCore live(ordinary, {}, {.by_node = needs});
  for (NodeId node = 0; node < network.nodes; ++node) {
    if (needs[node] == 0) forced.push_back(node);
  }
  for (const NodeId node : forced) live.remove(node);

  std::vector<NodeId> image(network.nodes);
  for (NodeId node = 0; node < network.nodes; ++node) {
    if (!live.holds(node)) continue;
    image[node] = graph.nodes++;
    original.push_back(node);
    need.push_back(needs[node]);
  }
  for (const Link& link : ordinary.links) {
    if (live.holds(link.u) && live.holds(link.v))
      graph.links.push_back({image[link.u], image[link.v]});
  }
  rows = build_csr(graph.nodes, graph.links);
  component = number_components(rows, NodeFlags(graph.nodes, 1));
}

double BareCore::pass_work() const {
  return kWorkOfVisit * static_cast<double>(rows.targets.size() + kRowVisits * graph.nodes);
}

Cut BareCore::best_parts(const Cut& cut, const Cut& other) const {
  std::vector<std::int64_t> excess(graph.nodes);
  for (const NodeId node : cut) ++excess[component[node]];
  for (const NodeId node : other) --excess[component[node]];
  Cut best = cut;
  std::erase_if(best, [&](NodeId node) { return excess[component[node]] > 0; });
  for (const NodeId node : other) {
    if (excess[component[node]] > 0) best.push_back(node);
  }
  return best;
}

}  // namespace kperc
