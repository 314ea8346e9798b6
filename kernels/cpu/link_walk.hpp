// One realization of a whole curve, straight from the list of links. For a graph that serves only a
// few realizations this costs less than building its adjacency rows.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/cpu/buffer.hpp"
#include "kernels/staged.hpp"

namespace kperc::cpu {

// Steps are as in node_steps.hpp.
template <class Step>
struct WalkedCurve {
  NodeId nodes = 0;
  std::span<const Link> links;
  std::uint32_t k = 0;
  std::uint32_t steps = 0;
  // The step from which each node is spared or reinforced, which becomes that from which it is in
  // the core. It has room for one more node.
  Step* joins = nullptr;
  const Step* reinforced = nullptr;
  bool reinforcement_varies = false;
  // Empty, or how many links each step has. The nodes are then the same at every step.
  std::span<const std::uint32_t> link_counts;
  bool second = false;
};

// It serves one thread, and keeps its memory from one curve to the next.
class LinkWalk {
 public:
  static std::uint64_t bytes_for(NodeId nodes, std::uint64_t links) {
    return 28 * links + 64 * std::uint64_t{nodes};
  }

  // The sizes by step, for bytes and for 32-bit steps.
  template <class Step>
  std::span<const Sizes> run(const WalkedCurve<Step>& curve);

  // The synchronous rounds of pruning on the way down to a step of the last curve.
  [[nodiscard]] std::uint32_t rounds_at(std::size_t step) const { return rounds_[step]; }

 private:
  // A node's arcs are chained from the lowest step up, so a walk along them ends at the first that
  // is gone. Arc 2i belongs to end u of link i, and 2i + 1 to end v.
  struct Chain {
    std::uint32_t first_arc;
    // The links that the node must lose to fall below k.
    std::int32_t slack;
  };

  template <class Step>
  void sort_links(const WalkedCurve<Step>& curve);
  void chain_arcs(NodeId nodes, std::uint32_t k, std::uint32_t links);
  template <class Step>
  void prune(const WalkedCurve<Step>& curve);
  // These find the components, once `sizes_` has the cores. The flood returns the first step from
  // `first` on whose giant it could not find.
  template <bool kSecond>
  void join(NodeId nodes, std::uint32_t k, std::uint32_t steps);
  std::uint32_t flood_from(NodeId nodes, std::uint32_t k, std::uint32_t first, std::uint32_t steps);

  [[nodiscard]] std::span<const Link> links_at(std::uint32_t step) const {
    return {links_ + starts_[step], links_ + starts_[step + 1]};
  }
  [[nodiscard]] std::span<const Link> pruned_at(std::uint32_t step) const {
    return {pruned_ + pruned_ends_[step + 1], pruned_ + pruned_ends_[step]};
  }

  // By the step at which both ends are there, which `starts_` indexes. Where nodes set the steps,
  // end u is the later one.
  Link* links_ = nullptr;
  std::vector<std::uint32_t> starts_;
  // Links that pruning took earlier. Those that return at step s end at `pruned_ends_[s]`, and
  // start at `pruned_ends_[s + 1]`.
  Link* pruned_ = nullptr;
  std::vector<std::uint32_t> pruned_ends_;
  std::vector<std::uint32_t> rounds_;
  std::vector<Sizes> sizes_;
  std::vector<std::uint32_t> starting_arcs_;

  GrowingBuffer<Link> link_room_;
  GrowingBuffer<Link> pruned_room_;
  GrowingBuffer<std::uint32_t> next_arcs_;
  GrowingBuffer<Chain> chains_;
  GrowingBuffer<NodeId> queue_;
  GrowingBuffer<NodeId> alarms_;
  GrowingBuffer<NodeId> by_reinforcement_;
};

}  // namespace kperc::cpu
