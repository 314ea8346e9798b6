#include "kernels/model/needs.hpp"

#include <algorithm>
#include <charconv>
#include <string_view>

namespace kperc {

std::uint64_t share_level(double share) {
  if (share >= 1) return kWholeShare;
  char text[400];
  const std::string_view digits(
      text, std::to_chars(text, std::end(text), share, std::chars_format::fixed).ptr);
  std::uint64_t level = 0;
  std::uint64_t unit = kWholeShare;
  for (const char digit : digits.substr(std::min<std::size_t>(2, digits.size()))) {
    if ((unit /= 10) == 0) return level + 1;
    level += unit * (digit - '0');
  }
  return level;
}

std::vector<std::uint32_t> degrees_by_layer(const Graph& graph, std::uint64_t links) {
  const std::size_t layers = graph.layers;
  std::vector<std::uint32_t> degrees(graph.nodes * layers);
  for (std::size_t link = 0; link < std::min<std::uint64_t>(links, graph.links.size()); ++link) {
    ++degrees[graph.links[link].u * layers + graph.layers_of(link).of_u];
    ++degrees[graph.links[link].v * layers + graph.layers_of(link).of_v];
  }
  return degrees;
}

std::vector<std::uint32_t> fixed_needs(const Needs& needs, const Point& point, const Graph& graph) {
  std::vector<std::uint32_t> table = degrees_by_layer(graph, point.share == 0 ? 0 : point.links);
  auto entry = table.begin();
  for (NodeId node = 0; node < graph.nodes; ++node) {
    const std::uint32_t listed = needs.by_node.empty() ? kUnlisted : needs.by_node[node];
    for (std::uint32_t layer = 0; layer < graph.layers; ++layer, ++entry) {
      *entry = fixed_need(needs.k_in(layer, point), listed, point.share, *entry);
    }
  }
  return table;
}

}  // namespace kperc
