// A link as a file or a model states it, and as a `Graph` holds it.
#pragma once

#include <algorithm>
#include <cstdint>

#include "src/base/graph.hpp"

namespace kperc {

// The layers that a user names, each of which may be directed.
inline constexpr std::uint32_t kMaxNamedLayers = kMaxLayers / 2;

struct LayeredLink {
  // From u to v, if it has a direction.
  Link link;
  std::uint32_t layer = 0;
};

inline LayeredLink layered_link(const Graph& graph, std::size_t index) {
  const Link link = graph.links[index];
  const std::uint32_t of_u = graph.layers_of(index).of_u;
  if (!graph.directed) return {link, of_u};
  return {of_u % 2 == kOutLayer ? link : Link{link.v, link.u}, of_u / 2};
}

inline void append_link(Graph& graph, LayeredLink added) {
  const auto [u, v] = added.link;
  graph.links.push_back({std::min(u, v), std::max(u, v)});
  if (graph.layers == 1) return;
  const auto of_end = [&](bool is_start) {
    return static_cast<std::uint16_t>(
        graph.directed ? 2 * added.layer + (is_start ? kOutLayer : kInLayer) : added.layer);
  };
  graph.link_layers.push_back({of_end(u < v), of_end(v < u)});
}

}  // namespace kperc
