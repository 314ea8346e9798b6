// What is left to search once all that is certain has been settled.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/csr.hpp"

namespace kperc {

// Nodes whose failure empties a core.
using Cut = std::vector<NodeId>;

// For `Effort`: the work of looking at one link, and what a row costs beyond its links.
inline constexpr double kWorkOfVisit = 2;
inline constexpr std::uint64_t kRowVisits = 8;

// The ordinary nodes of the core that need an ordinary neighbour, numbered anew.
struct BareCore {
  // `needs` is by node, and `reinforced` a list.
  BareCore(const Graph& network, std::vector<std::uint32_t> needs,
           std::span<const NodeId> reinforced);

  // The work of visiting every node and its links.
  [[nodiscard]] double pass_work() const;

  // In each component, the part of the cut that has fewer nodes there; `cut` where they tie.
  [[nodiscard]] Cut best_parts(const Cut& cut, const Cut& other) const;

  Graph graph;
  Csr rows;
  // By node: the neighbours that it needs here, which is at least one; its number in the network;
  // and its component.
  std::vector<std::uint32_t> need;
  std::vector<NodeId> original;
  std::vector<NodeId> component;
  // The network's ordinary nodes that nothing but their own failure takes out of the core.
  Cut forced;
};

}  // namespace kperc
