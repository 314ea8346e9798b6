// The way back up a `LinkWalk`: its links, step by step, join the core into components.
#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <optional>
#include <utility>

#include "kernels/cpu/walk/link_walk.hpp"

namespace kperc::cpu {
namespace {

// Union by size that knows its largest tree, and on request the second and the squares.
template <bool kAllParts>
class Forest {
 public:
  // Each array has room for one more node, and `of_size` is needed only for those.
  Forest(NodeId nodes, NodeId* parents, std::uint32_t* sizes, std::uint32_t* of_size)
      : parents_(parents), sizes_(sizes), of_size_(of_size) {
    std::iota(parents, parents + nodes + 1, 0);
    std::fill_n(sizes, nodes + 1, 1);
    if constexpr (kAllParts) std::fill_n(of_size, nodes + 1, 0);
  }

  // Most links join nodes of one parent. They are sifted out first, without a branch.
  void add(std::span<const Link> links) {
    const Link* link = links.data();
    const Link* const end = link + links.size();
    std::array<Link, 64> apart;
    while (link != end) {
      std::size_t count = 0;
      for (const Link* const stop = link + std::min<std::size_t>(apart.size(), end - link);
           link != stop; ++link) {
        apart[count] = *link;
        count += static_cast<std::size_t>(parents_[link->u] != parents_[link->v]);
      }
      for (const Link& open : std::span(apart).first(count)) unite(open);
    }
  }

  [[nodiscard]] std::uint64_t squares(std::uint32_t core) const { return core + 2 * pairs_; }

  Sizes sizes(std::uint32_t core) {
    if (!kAllParts || core - unions_ < 2) return {core, std::min(core, largest_)};
    while (second_ > 1 && of_size_[second_] == (second_ == largest_ ? 1 : 0)) --second_;
    return {core, largest_, second_};
  }

 private:
  NodeId root_of(NodeId node) {
    NodeId above = parents_[parents_[node]];
    while (parents_[above] != above) above = parents_[above] = parents_[parents_[above]];
    return above;
  }

  void unite(Link link) {
    const NodeId u = root_of(link.u);
    const NodeId v = root_of(link.v);
    const std::uint32_t size_u = sizes_[u];
    const std::uint32_t size_v = sizes_[v];
    const NodeId root = u ^ ((u ^ v) & (0U - static_cast<NodeId>(size_u < size_v)));
    parents_[link.u] = parents_[link.v] = parents_[u] = parents_[v] = root;
    const std::uint32_t size = size_u + (size_v & (0U - static_cast<NodeId>(u != v)));
    sizes_[root] = size;
    if (kAllParts && u != v) {
      ++unions_;
      pairs_ += std::uint64_t{size_u} * size_v;
      --of_size_[size_u];
      --of_size_[size_v];
      ++of_size_[size];
      if (std::max(size_u, size_v) < largest_ || largest_ == 1)
        second_ = std::max(second_, std::min(size, largest_));
    }
    largest_ = std::max(largest_, size);
  }

  NodeId* parents_;
  std::uint32_t* sizes_;
  std::uint32_t* of_size_;
  std::uint32_t unions_ = 0;
  // Of nodes in one tree.
  std::uint64_t pairs_ = 0;
  std::uint32_t largest_ = 1;
  // At least the second-largest size.
  std::uint32_t second_ = 1;
};

// Passes over the links until none leads out of the reached nodes. That takes a few passes where
// there is a giant, and each costs a fraction of a union.
class LinkFlood {
 public:
  LinkFlood(NodeId nodes, NodeId seed, std::uint8_t* reached, Link* waiting)
      : reached_(reached), waiting_(waiting) {
    std::fill_n(reached, nodes, 0);
    // The spare node's loops are done with.
    reached[nodes] = reached[seed] = 1;
  }

  // For a node that is known to be joined to the seed. Returns whether it is new.
  bool reach(NodeId node) {
    const bool is_new = std::exchange(reached_[node], 1) == 0;
    size_ += static_cast<std::uint32_t>(is_new);
    return is_new;
  }

  // Only spreads, for links that will be added afterwards.
  void prime(std::span<const Link> links) { spread<false>(links); }

  // Those that it does not reach wait for a later pass.
  void add(std::span<const Link> links) {
    spread<true>(links);
    allowance_ += kPassesAllowed * links.size();
  }

  // Returns false if it would take longer than unions.
  bool finish() {
    for (std::uint32_t before = 0; before != size_;) {
      before = size_;
      const std::size_t count = std::exchange(count_, 0);
      if (count > allowance_) return false;
      const std::uint64_t left = allowance_ - count;
      add({waiting_, count});
      allowance_ = left;
    }
    return true;
  }

  [[nodiscard]] std::uint32_t size() const { return size_; }

 private:
  static constexpr std::uint64_t kPassesAllowed = 5;

  // Few links lead out of the reached nodes. A loop that only reads finds them, without a branch.
  template <bool kKeepsRest>
  void spread(std::span<const Link> links) {
    constexpr std::size_t kAtOnce = 32;
    constexpr std::uint64_t kLowBits = 0x5555555555555555U;
    std::uint8_t* const reached = reached_;
    std::uint32_t size = size_;
    Link* next = waiting_ + count_;
    for (std::size_t first = 0; first < links.size(); first += kAtOnce) {
      const Link* const some = &links[first];
      for (std::size_t line = 0; line < kAtOnce; line += kLinksPerCacheLine)
        prefetch_onwards(some + line);
      // Two bits for each link count its reached ends.
      std::uint64_t ends = ~kLowBits;
      const std::size_t count = std::min(kAtOnce, links.size() - first);
#pragma GCC unroll 8
      for (std::size_t back = 1; back <= count; ++back)
        ends = 4 * ends + (reached[some[count - back].u] + reached[some[count - back].v]);
      for (std::uint64_t left = ends & kLowBits; left != 0; left &= left - 1) {
        const Link link = some[std::countr_zero(left) / 2];
        size += 2 - reached[link.u] - reached[link.v];
        reached[link.u] = reached[link.v] = 1;
      }
      for (std::uint64_t left = kKeepsRest ? ~(ends | ends >> 1) & kLowBits : 0; left != 0;
           left &= left - 1)
        *next++ = some[std::countr_zero(left) / 2];
    }
    count_ = next - waiting_;
    size_ = size;
  }

  std::uint8_t* reached_;
  Link* waiting_;
  std::size_t count_ = 0;
  std::uint32_t size_ = 1;
  std::uint64_t allowance_ = 0;
};

}  // namespace

std::uint32_t LinkWalk::flood_from(NodeId nodes, std::uint32_t first, std::uint32_t steps) {
  const std::span<const Link> present(links_, starts_[first + 1]);
  const auto seed = std::ranges::find_if(present, [&](Link link) { return link.u != nodes; });
  if (seed == present.end()) return first;
  LinkFlood flood(nodes, seed->u,
                  reinterpret_cast<std::uint8_t*>(by_reinforcement_.room_for(nodes)),
                  reinterpret_cast<Link*>(next_arcs_.room_for(2 * std::size_t{starts_[steps]})));
  // While few nodes are reached a pass would copy nearly every link, so the flood gets a start.
  const std::size_t most = sizes_[first].core / 16;
  if (is_chained_) {
    // Pruning has chained the arcs. They wait in one queue, which lets their cache misses overlap.
    const Chain* const chains = chains_.data();
    const std::uint32_t* const next = next_arcs_.data();
    const auto arcs = static_cast<std::uint32_t>(2 * present.size());
    std::vector<std::uint32_t>& queue = starting_arcs_;
    queue.resize(2 * most + 3);
    queue[0] = chains[seed->u].first_arc;
    for (std::size_t head = 0, tail = 1; head < tail && tail <= 2 * most; ++head) {
      const std::uint32_t arc = queue[head];
      const NodeId node = arc % 2 == 0 ? present[arc / 2].v : present[arc / 2].u;
      queue[tail] = next[arc];
      tail += static_cast<std::size_t>(next[arc] < arcs);
      queue[tail] = chains[node].first_arc;
      tail += static_cast<std::size_t>(flood.reach(node));
    }
  } else {
    flood.prime(present);
    if (flood.size() < most) flood.prime(present.first(present.size() / 2));
  }
  for (std::uint32_t step = 0; step < steps; ++step) {
    flood.add(pruned_at(step));
    flood.add(links_at(step));
    if (step < first) continue;
    if (!flood.finish() || 2 * std::uint64_t{flood.size()} < sizes_[step].core) return step;
    sizes_[step].giant = flood.size();
  }
  return steps;
}

template <bool kAllParts>
void LinkWalk::join(NodeId nodes, std::uint32_t steps) {
  std::uint32_t* const words = alarms_.room_for(2 * std::size_t{nodes} + 2);
  std::optional<Forest<kAllParts>> forest;
  // The steps that the forest holds.
  std::uint32_t joined = 0;
  bool may_flood = !kAllParts;
  for (std::uint32_t step = 0; step < steps; ++step) {
    // Links that are pruned until a later step are among these, as loops.
    const std::uint64_t links =
        starts_[step + 1] - std::min(starts_[step + 1], pruned_ends_[step + 1]);
    if (may_flood && 4 * links > 5 * std::uint64_t{sizes_[step].core}) {
      may_flood = false;
      step = flood_from(nodes, step, steps);
      if (step == steps) return;
    }
    if (!forest)
      forest.emplace(nodes, queue_.room_for(std::size_t{nodes} + 1), words, words + nodes + 1);
    for (; joined <= step; ++joined) {
      forest->add(pruned_at(joined));
      forest->add(links_at(joined));
    }
    sizes_[step] = forest->sizes(sizes_[step].core);
    if (!squares_.empty()) squares_[step] = forest->squares(sizes_[step].core);
  }
}

template void LinkWalk::join<false>(NodeId, std::uint32_t);
template void LinkWalk::join<true>(NodeId, std::uint32_t);

}  // namespace kperc::cpu
