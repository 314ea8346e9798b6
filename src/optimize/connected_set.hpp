#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/optimize/contracted_graph.hpp"

namespace kperc {

// A connected set of surviving nodes that changes one node at a time. It lowers the energy
// price * anchors - size, in units of 1 / kUnit. Where the whole core counts, it may fall apart.
class ConnectedSet {
 public:
  static constexpr std::int64_t kUnit = 256;

  // `start` is connected and not empty.
  ConnectedSet(const ContractedGraph& graph, const NodeFlags& start);

  // Offers each node to join or leave. It does so if the energy rises by less than its `noise`
  // times `temperature` / kUnit.
  void sweep(std::int64_t price, std::int64_t temperature, std::span<const std::uint16_t> noise);

  // Moves the root, which cannot leave, to the member that holds the `index`th of size() nodes.
  void move_root(std::int64_t index);

  [[nodiscard]] const NodeFlags& members() const { return member_; }
  [[nodiscard]] std::int64_t size() const { return size_; }
  [[nodiscard]] std::int64_t anchors() const { return anchors_; }
  // Nodes and links visited so far, weighted by their cost.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  struct Node {
    // Neighbours in the set.
    std::uint32_t inside = 0;
    std::uint32_t need = 0;
    // Every member but the root has a neighbour of lower level, which proves the set connected.
    std::uint32_t level = 0;
    // It failed to leave since the root last moved.
    bool stays = false;
  };

  struct Loose {
    NodeId node;
    std::uint32_t level;
  };

  std::span<const NodeId> visit(NodeId node);
  [[nodiscard]] bool is_anchor(NodeId node) const;
  [[nodiscard]] std::int32_t own_change(NodeId node) const;
  [[nodiscard]] std::int32_t change_next_to(NodeId node, bool for_member) const;
  void tell_neighbours(NodeId node, std::int32_t sign);
  void flip(NodeId node);
  std::uint32_t lowest_level_around(NodeId node);
  bool loosen_from(NodeId node);
  void reattach_loose();
  void try_to_leave(NodeId node, std::int64_t price, std::int64_t slack);

  const ContractedGraph& graph_;
  NodeFlags member_;
  std::vector<Node> nodes_;
  // How the number of anchors changes if the node joins or leaves.
  std::vector<std::int32_t> change_;
  std::vector<Loose> loose_;
  std::vector<NodeId> queue_;
  std::int64_t size_ = 0;
  std::int64_t anchors_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace kperc
