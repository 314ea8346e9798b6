// The way back up a `LinkWalk`: its links, step by step, join the core into components.
#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "kernels/cpu/walk/link_walk.hpp"

namespace kperc::cpu {
namespace {

inline NodeId root_of(NodeId* parents, NodeId node) {
  NodeId above = parents[parents[node]];
  while (parents[above] != above) above = parents[above] = parents[parents[above]];
  return above;
}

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
  void unite(Link link) {
    const NodeId u = root_of(parents_, link.u);
    const NodeId v = root_of(parents_, link.v);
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

// Union by size for a descent, whose steps have a link or two each. No branch depends on a step or
// on an ordinary union. Only a union that touches a component as large as the peak, other than by
// adding to the largest, is notable and makes it look for the second.
class PeakForest {
 public:
  // Each array has room for one more node.
  PeakForest(NodeId nodes, NodeId* parents, std::uint32_t* sizes)
      : parents_(parents), sizes_(sizes) {
    std::iota(parents, parents + nodes + 1, 0);
    std::fill_n(sizes, nodes + 1, 1);
  }

  // Adds the links of a few steps, which `starts` index. Each step's sizes come with the core.
  void add(const Link* links, const std::uint32_t* starts, std::span<Sizes> sizes) {
    const std::uint32_t first = starts[0];
    const std::uint32_t count = starts[sizes.size()] - first;
    Link* const open = open_.room_for(count + 1);
    std::uint32_t* const opened = opened_.room_for(count + 1);
    State* const states = states_.room_for(count + 1);
    const NodeId* const parents = parents_;
    std::uint32_t held = 0;
    opened[0] = 0;
    for (std::uint32_t at = 0; at < count; ++at) {
      const Link link = links[first + at];
      open[held] = link;
      opened[at + 1] = held += static_cast<std::uint32_t>(parents[link.u] != parents[link.v]);
    }
    for (const Link& link : std::span(open, held)) {
      for (const NodeId parent : {parents[link.u], parents[link.v]}) {
        __builtin_prefetch(parents + parent);
        __builtin_prefetch(sizes_ + parent);
      }
    }
    const auto end_of = [&](std::size_t step) { return opened[starts[step + 1] - first]; };
    states[0] = state_;
    for (std::size_t step = 0, done = 0; step < sizes.size();) {
      if (!is_notable_) done = unite<true>(open, done, held, states);
      std::size_t end = is_notable_ ? step : sizes.size();
      while (end < sizes.size() && end_of(end) < done) ++end;
      for (; step < end; ++step) sizes[step] = sizes_in(states[end_of(step)], sizes[step].core);
      if (step == sizes.size()) return;
      done = unite<false>(open, done, end_of(step), states);
      find_second();
      sizes[step] = sizes_in(state_, sizes[step].core);
      ++step;
    }
  }

  // These belong to the first step of the next call of `add`.
  void add_ahead(std::span<const Link> links) {
    for (const Link& link : links) {
      State unused[2];
      if (parents_[link.u] != parents_[link.v]) unite<false>(&link, 0, 1, unused);
    }
  }

 private:
  struct State {
    std::uint32_t largest = 1;
    std::uint32_t unions = 0;
  };

  [[nodiscard]] Sizes sizes_in(State state, std::uint32_t core) const {
    return {core, std::min(core, state.largest),
            std::max<std::uint32_t>(second_, core - state.unions >= 2)};
  }

  // Writes the state after each link, and returns how far it came.
  template <bool kStopsIfNotable>
  std::size_t unite(const Link* links, std::size_t at, std::size_t end, State* states) {
    NodeId* const parents = parents_;
    std::uint32_t* const sizes = sizes_;
    const std::uint32_t peak = peak_;
    State state = state_;
    while (at < end) {
      const Link link = links[at];
      const NodeId u = root_of(parents, link.u);
      const NodeId v = root_of(parents, link.v);
      const std::uint32_t merges = 0U - static_cast<std::uint32_t>(u != v);
      const std::uint32_t size_u = sizes[u];
      const std::uint32_t size_v = sizes[v];
      const std::uint32_t larger = std::max(size_u, size_v);
      const std::uint32_t smaller = std::min(size_u, size_v) & merges;
      const NodeId root = u ^ ((u ^ v) & (0U - static_cast<NodeId>(size_u < size_v)));
      parents[link.u] = parents[link.v] = parents[u] = parents[v] = root;
      sizes[root] = larger + smaller;
      const std::uint32_t largest = state.largest;
      state = {std::max(largest, larger + smaller), state.unions - merges};
      states[++at] = state;
      const std::uint32_t beside = larger & merges & (0U - static_cast<NodeId>(larger != largest));
      if (beside + smaller < peak) [[likely]]
        continue;
      note(larger, smaller, largest);
      if constexpr (kStopsIfNotable) break;
    }
    state_ = state;
    return at;
  }

  [[gnu::noinline]] void note(std::uint32_t larger, std::uint32_t smaller, std::uint32_t largest) {
    is_notable_ = true;
    const auto count = [&](std::uint32_t size, int change) {
      if (size >= peak_ && (of_size_[size] += change) == 0) of_size_.erase(size);
    };
    count(smaller, -1);
    if (larger == largest) return;
    count(larger, -1);
    count(std::min(larger + smaller, largest), 1);
  }

  void find_second() {
    is_notable_ = false;
    second_ = of_size_.empty() ? 0 : of_size_.rbegin()->first;
    peak_ = std::max(peak_, second_);
    of_size_.erase(of_size_.begin(), of_size_.lower_bound(peak_));
  }

  NodeId* parents_;
  std::uint32_t* sizes_;
  State state_;
  std::uint32_t peak_ = 2;
  // Zero while it is below the peak.
  std::uint32_t second_ = 0;
  bool is_notable_ = false;
  // The components from the peak's size up, but for the largest.
  std::map<std::uint32_t, int> of_size_;
  GrowingBuffer<Link> open_;
  GrowingBuffer<std::uint32_t> opened_;
  GrowingBuffer<State> states_;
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

void LinkWalk::join_to_peak(NodeId nodes, std::uint32_t steps) {
  constexpr std::uint32_t kStepsAtOnce = 128;
  PeakForest forest(nodes, queue_.room_for(std::size_t{nodes} + 1),
                    alarms_.room_for(std::size_t{nodes} + 1));
  for (std::uint32_t step = 0, end = 0; step < steps; step = end) {
    end = step + std::min(kStepsAtOnce, steps - step);
    if (pruned_ends_[end] != pruned_ends_[step + 1]) {
      for (end = step + 1; pruned_at(end).empty();) ++end;
    }
    forest.add_ahead(pruned_at(step));
    forest.add(links_, &starts_[step], std::span(sizes_).subspan(step, end - step));
  }
}

template void LinkWalk::join<false>(NodeId, std::uint32_t);
template void LinkWalk::join<true>(NodeId, std::uint32_t);

}  // namespace kperc::cpu
