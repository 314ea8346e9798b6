#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/base/graph.hpp"

namespace kperc {

// Adjacency lists on the host. Each row lists its neighbours in the order of the links.
struct Csr {
  std::vector<std::uint32_t> offsets;
  std::vector<NodeId> targets;
  std::uint32_t layers = 1;
  // Empty with one layer. Otherwise beside `targets`, with the row's own node as end u.
  std::vector<LinkLayers> target_layers;

  [[nodiscard]] NodeId nodes() const { return static_cast<NodeId>(offsets.size() - 1); }
  [[nodiscard]] std::uint32_t degree(NodeId node) const {
    return offsets[node + 1] - offsets[node];
  }
  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node) const {
    return {targets.data() + offsets[node], degree(node)};
  }
  [[nodiscard]] LinkLayers layers_at(std::size_t entry) const {
    return target_layers.empty() ? LinkLayers{} : target_layers[entry];
  }
};

std::vector<std::uint32_t> count_degrees(NodeId nodes, std::span<const Link> links);

Csr build_csr(NodeId nodes, std::span<const Link> links);

// The first `links` links, with their layers.
Csr build_csr(const Graph& graph, std::uint64_t links);

}  // namespace kperc
