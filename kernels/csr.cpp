#include "kernels/csr.hpp"

#include <algorithm>
#include <numeric>

namespace kperc {

std::vector<std::uint32_t> count_degrees(NodeId nodes, std::span<const Link> links) {
  std::vector<std::uint32_t> degrees(nodes);
  for (const Link& link : links) {
    ++degrees[link.u];
    ++degrees[link.v];
  }
  return degrees;
}

Csr build_csr(NodeId nodes, std::span<const Link> links) {
  Csr csr{std::vector<std::uint32_t>(std::size_t{nodes} + 1),
          std::vector<NodeId>(2 * links.size())};
  std::vector<std::uint32_t> cursor = count_degrees(nodes, links);
  std::partial_sum(cursor.begin(), cursor.end(), csr.offsets.begin() + 1);
  cursor.assign(csr.offsets.begin(), csr.offsets.end() - 1);
  for (const Link& link : links) {
    csr.targets[cursor[link.u]++] = link.v;
    csr.targets[cursor[link.v]++] = link.u;
  }
  return csr;
}

Csr build_csr(const Graph& graph, std::uint64_t links) {
  links = std::min<std::uint64_t>(links, graph.links.size());
  Csr csr = build_csr(graph.nodes, std::span(graph.links).first(links));
  csr.layers = graph.layers;
  if (graph.link_layers.empty()) return csr;
  csr.target_layers.resize(csr.targets.size());
  std::vector<std::uint32_t> cursor = csr.offsets;
  for (std::size_t link = 0; link < links; ++link) {
    const auto [of_u, of_v] = graph.link_layers[link];
    csr.target_layers[cursor[graph.links[link].u]++] = {of_u, of_v};
    csr.target_layers[cursor[graph.links[link].v]++] = {of_v, of_u};
  }
  return csr;
}

}  // namespace kperc
