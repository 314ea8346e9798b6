#include "src/graph/live_core.hpp"

namespace kperc {

LiveCore::LiveCore(const Graph& graph, const Point& point, const Needs& needs)
    : rows_(std::make_shared<const Csr>(build_csr(graph, point.links))),
      spare_(degrees_by_layer(graph, point.links)),
      held_(graph.nodes, 1),
      size_(graph.nodes) {
  const std::vector<std::uint32_t> needed = fixed_needs(needs, point, graph);
  std::vector<NodeId> lacking;
  for (std::size_t entry = 0; entry < spare_.size(); ++entry) {
    if (spare_[entry] < needed[entry]) lacking.push_back(static_cast<NodeId>(entry / graph.layers));
    spare_[entry] -= needed[entry];
  }
  for (const NodeId node : lacking) remove(node);
  lost_ = {};
}

std::vector<std::uint32_t> LiveCore::degrees() const {
  std::vector<std::uint32_t> degrees(nodes());
  for (NodeId node = 0; node < nodes(); ++node) {
    if (!holds(node)) continue;
    for (const NodeId neighbour : neighbours(node)) degrees[node] += held_[neighbour];
  }
  return degrees;
}

std::span<const NodeId> LiveCore::remove(NodeId node) {
  if (!holds(node)) return {};
  const Csr& rows = *rows_;
  held_[node] = 0;
  lost_.assign(1, node);
  for (std::size_t next = 0; next < lost_.size(); ++next) {
    const NodeId from = lost_[next];
    for (std::uint32_t entry = rows.offsets[from]; entry < rows.offsets[from + 1]; ++entry) {
      const NodeId neighbour = rows.targets[entry];
      if (!holds(neighbour)) continue;
      if (spare_[std::size_t{neighbour} * rows.layers + rows.layers_at(entry).of_v]-- > 0) continue;
      held_[neighbour] = 0;
      lost_.push_back(neighbour);
    }
  }
  size_ -= static_cast<NodeId>(lost_.size());
  return lost_;
}

}  // namespace kperc
