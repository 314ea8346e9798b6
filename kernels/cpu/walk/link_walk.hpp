// One realization of a whole curve, straight from the list of links. For a graph that serves only a
// few realizations this costs less than building its adjacency rows.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/cpu/buffer.hpp"
#include "kernels/cpu/machine.hpp"

namespace kperc::cpu {

// What the nodes of a walk need.
template <class Step>
struct WalkedNeeds {
  // Otherwise no node is pruned, and nothing else here is read.
  bool prunes = false;
  std::uint32_t k = 0;
  // If given, in place of `k`: by node and layer.
  std::span<const std::uint32_t> by_entry;
  // If given, the nodes that are zero here need `other_k`.
  const Step* others = nullptr;
  std::uint32_t other_k = 0;
  const Step* reinforced = nullptr;
  bool reinforcement_varies = false;
  std::uint32_t layers = 1;
  std::span<const LinkLayers> link_layers;
};

// Steps are as in node_steps.hpp.
template <class Step>
struct WalkedCurve {
  NodeId nodes = 0;
  std::span<const Link> links;
  std::uint32_t steps = 0;
  // The step from which each node is spared or reinforced, which becomes that from which it is in
  // the core. It has room for one more node.
  Step* joins = nullptr;
  // Otherwise each node is there at every step or at none.
  bool joins_vary = false;
  // Empty, or how many links each step has. Pruning needs either these or the joins to be fixed.
  std::span<const std::uint32_t> link_counts;
  WalkedNeeds<Step> needs;
  bool all_parts = false;
  bool squares = false;
  // For very many steps: a second is exact where none before it was larger, and else may be too
  // low.
  bool peak_second = false;
  bool corona = false;
  // For a curve of one step.
  bool counts_losses = false;
};

// It serves one thread, and keeps its memory from one curve to the next.
class LinkWalk {
 public:
  static std::uint64_t bytes_for(NodeId nodes, std::uint64_t links, std::uint32_t layers) {
    return 28 * links + (40 + 24 * std::uint64_t{std::bit_ceil(layers)}) * nodes;
  }

  // The sizes by step, for bytes and for 32-bit steps.
  template <class Step>
  std::span<const Sizes> run(const WalkedCurve<Step>& curve, Profile& profile);

  // The synchronous rounds of pruning on the way down to a step of the last curve.
  [[nodiscard]] std::uint32_t rounds_at(std::size_t step) const { return rounds_[step]; }
  [[nodiscard]] Parts parts_at(std::size_t step) const {
    return {sizes_[step].giant, sizes_[step].second, squares_.empty() ? 0 : squares_[step]};
  }
  // The nodes that each round took, if they were counted.
  [[nodiscard]] std::span<const std::uint32_t> losses() const { return losses_; }
  [[nodiscard]] std::uint32_t corona_at(std::size_t step) const { return coronas_[step]; }

 private:
  // A node's arcs are chained from the lowest step up, so a walk along them ends at the first that
  // is gone. Arc 2i belongs to end u of link i, and 2i + 1 to end v. While pruning, the ends of a
  // link are entries: a node shifted left, with the layer in which the link counts for it.
  struct Chain {
    std::uint32_t first_arc;
    // The links that the node must lose to lack neighbours in this layer.
    std::int32_t slack;
  };

  template <bool kLayers, class Step>
  void sort_links(const WalkedCurve<Step>& curve);
  template <class Step>
  void start_chains(const WalkedCurve<Step>& curve);
  void chain_arcs(std::size_t entries, std::uint32_t links);
  template <bool kLayers, class Step>
  void prune(const WalkedCurve<Step>& curve);
  // These find the components, once `sizes_` has the cores. The flood returns the first step from
  // `first` on whose giant it could not find.
  template <bool kAllParts>
  void join(NodeId nodes, std::uint32_t steps);
  void join_to_peak(NodeId nodes, std::uint32_t steps);
  std::uint32_t flood_from(NodeId nodes, std::uint32_t first, std::uint32_t steps);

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
  std::vector<std::uint32_t> losses_;
  std::vector<std::uint32_t> coronas_;
  std::vector<Sizes> sizes_;
  std::vector<std::uint64_t> squares_;
  unsigned layer_bits_ = 0;
  // Each node has one chain, of all its arcs.
  bool is_chained_ = false;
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
