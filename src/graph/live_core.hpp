#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "kernels/csr.hpp"
#include "kernels/model/needs.hpp"

namespace kperc {

// The core without reinforcement, under a point's fixed needs, kept up to date as nodes fail.
// Copies share the rows.
class LiveCore {
 public:
  LiveCore(const Graph& graph, const Point& point, const Needs& needs);

  [[nodiscard]] NodeId nodes() const { return rows_->nodes(); }
  [[nodiscard]] NodeId size() const { return size_; }
  [[nodiscard]] bool holds(NodeId node) const { return held_[node] != 0; }
  // In the core or not, and once for each link.
  [[nodiscard]] std::span<const NodeId> neighbours(NodeId node) const {
    return rows_->neighbours(node);
  }
  // For each node of the core its links within it, in all layers; zero for the others.
  [[nodiscard]] std::vector<std::uint32_t> degrees() const;

  // The nodes that leave the core when `node` fails, itself first. They last until the next call.
  std::span<const NodeId> remove(NodeId node);

 private:
  std::shared_ptr<const Csr> rows_;
  // By node and layer: the live neighbours beyond those needed.
  std::vector<std::uint32_t> spare_;
  std::vector<std::uint8_t> held_;
  NodeId size_;
  std::vector<NodeId> lost_;
};

}  // namespace kperc
