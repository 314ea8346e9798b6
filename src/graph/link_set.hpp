#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "src/base/graph.hpp"

namespace kperc {

inline Link link_between(NodeId a, NodeId b) { return {std::min(a, b), std::max(a, b)}; }

inline std::uint64_t pairs_among(NodeId nodes) { return std::uint64_t{nodes} * (nodes - 1) / 2; }

// Empty, with room for `count` links that will be visited at random.
std::vector<Link> reserve_scattered(std::size_t count);

// The links of a simple graph, hashed with linear probing. Generators spend their time waiting for
// this table, so unlike a library's it has one cache line a lookup and lets them fetch it early.
class LinkSet {
 public:
  static constexpr double kBytesPerLink = 12;

  explicit LinkSet(std::size_t most_links);

  void prefetch(Link link) const { __builtin_prefetch(&slots_[home(link)], 1); }

  [[nodiscard]] bool contains(Link link) const { return slots_[find(link)] != kFree; }

  // Whether the link is neither a loop nor a repeat.
  [[nodiscard]] bool admits(Link link) const { return link.u != link.v && !contains(link); }

  // Adds the link if the set admits it.
  bool insert(Link link) {
    if (link.u == link.v) return false;
    Link& slot = slots_[find(link)];
    if (slot != kFree) return false;
    slot = link;
    return true;
  }

  // The link must be present. Later ones move up, so that no probe ends early at the hole.
  void erase(Link link) {
    std::size_t hole = find(link);
    for (std::size_t slot = after(hole); slots_[slot] != kFree; slot = after(slot)) {
      if (distance(home(slots_[slot]), slot) < distance(hole, slot)) continue;
      slots_[hole] = slots_[slot];
      hole = slot;
    }
    slots_[hole] = kFree;
  }

  // Calls `visit` with each link that the set admits among `nodes` nodes, in lexical order.
  template <typename Visit>
  void for_each_absent(NodeId nodes, Visit visit) const {
    for (NodeId u = 0; u < nodes; ++u) {
      for (NodeId v = u + 1; v < nodes; ++v) {
        if (!contains({u, v})) visit(Link{u, v});
      }
    }
  }

 private:
  static constexpr Link kFree{0, 0};

  [[nodiscard]] std::size_t home(Link link) const {
    std::uint64_t hash = (std::uint64_t{link.u} << 32 | link.v) * 0x9e3779b97f4a7c15U;
    hash = (hash ^ hash >> 32) * 0xbf58476d1ce4e5b9U;
    return (hash >> 32) * slots_.size() >> 32;
  }

  [[nodiscard]] std::size_t after(std::size_t slot) const {
    return slot + 1 == slots_.size() ? 0 : slot + 1;
  }

  [[nodiscard]] std::size_t distance(std::size_t from, std::size_t to) const {
    return to >= from ? to - from : to + slots_.size() - from;
  }

  [[nodiscard]] std::size_t find(Link link) const {
    std::size_t slot = home(link);
    while (slots_[slot] != kFree && slots_[slot] != link) slot = after(slot);
    return slot;
  }

  std::vector<Link> slots_;
};

}  // namespace kperc
