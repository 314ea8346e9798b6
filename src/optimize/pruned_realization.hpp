#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "kernels/csr.hpp"
#include "src/optimize/problem.hpp"

namespace kperc {

// What a node does for the giant, whatever its own state is.
struct Presence {
  // How much larger the giant is with the node as an anchor than with the node failed.
  std::uint32_t gain = 0;
  // Whether it would be pruned even if it were spared.
  bool needs_anchor = false;
};

// One pruned realization, in which adding or dropping an anchor is a local search. It remembers the
// order of removal, since a new anchor can only rescue nodes that were removed after it, along a
// path of such nodes (Zhang and others, 2017).
class alignas(64) PrunedRealization {
 public:
  PrunedRealization(const Csr& graph, std::span<const std::uint32_t> needs, Objective objective)
      : graph_(graph), needs_(needs), objective_(objective), nodes_(graph.nodes()) {}

  void prune(std::span<const std::uint32_t> spared, unsigned lane, const NodeFlags& anchored);

  // Ask at most once for each node. A long cascade is cut short.
  Presence presence_of(NodeId node) { return in_core(node) ? loss_of(node) : gain_of(node); }

  // Rows and links visited since the pruning began.
  [[nodiscard]] std::uint64_t visits() const { return visits_; }

 private:
  static constexpr std::uint32_t kFailed = 0;
  static constexpr std::uint32_t kInCore = ~0U;

  struct Node {
    std::uint32_t removed_at = kInCore;
    // Neighbours that outlast it.
    std::uint32_t degree = 0;
    // A count that is zero between searches.
    std::uint32_t support = 0;
    bool anchored = false;
    // In the search under way, it joins the core or leaves it.
    bool moves = false;
    // Its way to its component's root is in doubt.
    bool loose = false;
  };

  // Of a node of the core.
  struct Place {
    NodeId component = kNoNode;
    std::uint32_t depth = 0;
    // Neighbours that are nearer to the root.
    std::uint32_t parents = 0;
  };

  struct Component {
    std::uint32_t size = 0;
    NodeId joined_by = kNoNode;
  };

  using Turn = std::pair<std::uint32_t, NodeId>;

  [[nodiscard]] bool in_core(NodeId node) const { return nodes_[node].removed_at == kInCore; }
  std::span<const NodeId> visit(NodeId node);
  void label_from(NodeId root);

  Presence gain_of(NodeId anchor);
  void admit_hopeful(NodeId node);
  void gather_hopefuls(NodeId anchor);
  void prune_hopefuls();

  Presence loss_of(NodeId anchor);
  void gather_leavers(NodeId anchor);
  bool has_rooted_neighbour(NodeId node);
  void loosen();
  std::uint32_t largest_remainder();

  const Csr& graph_;
  std::span<const std::uint32_t> needs_;
  Objective objective_;
  std::vector<Node> nodes_;
  std::vector<Place> places_;
  std::vector<Component> components_;
  std::uint32_t giant_ = 0;
  std::uint32_t second_ = 0;
  std::uint64_t visits_ = 0;
  std::vector<NodeId> queue_;
  std::vector<NodeId> movers_;
  std::vector<NodeId> loose_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> waiting_;
};

}  // namespace kperc
