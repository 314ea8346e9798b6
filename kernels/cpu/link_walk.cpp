#include "kernels/cpu/link_walk.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <type_traits>

namespace kperc::cpu {
namespace {

constexpr std::size_t kAhead = 24;
constexpr std::uint32_t kNoArc = 0xffffffffU;

}  // namespace

template <class Step>
void LinkWalk::sort_links(const WalkedCurve<Step>& curve) {
  const Step* const joins = curve.joins;
  Link* const sorted = links_ = link_room_.room_for(curve.links.size() + 1);
  starts_.assign(std::size_t{curve.steps} + 3, 0);
  if (!curve.link_counts.empty()) {
    const Link* link = curve.links.data();
    std::uint32_t count = 0;
    for (std::uint32_t step = 0; step < curve.steps; ++step) {
      for (const Link* const end = curve.links.data() + curve.link_counts[step]; link != end;
           ++link) {
        const Link copy = *link;
        sorted[count] = copy;
        count += static_cast<std::uint32_t>((joins[copy.u] | joins[copy.v]) == 0);
      }
      starts_[step + 1] = count;
    }
    return;
  }
  // The arcs are not chained yet, so their memory is free.
  using Key = std::conditional_t<sizeof(Step) == 1, std::uint16_t, std::uint64_t>;
  auto* const keys = reinterpret_cast<Key*>(next_arcs_.room_for(2 * curve.links.size()));
  std::uint32_t* const starts = starts_.data();
  const std::span links = curve.links;
  for (std::size_t index = 0; index < links.size(); ++index) {
    const Step u = joins[links[index].u];
    const Step v = joins[links[index].v];
    const std::uint32_t step = u < v ? v : u;
    keys[index] = static_cast<Key>(Key{2} * step + static_cast<std::uint32_t>(u < v));
    ++starts[step + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (std::size_t index = 0; index < links.size(); ++index) {
    Link* const place = sorted + starts[keys[index] / 2 + 1]++;
    if constexpr (sizeof(Step) == 1) __builtin_prefetch(place + 8, 1);
    *place = std::bit_cast<Link>(std::rotl(std::bit_cast<std::uint64_t>(links[index]),
                                           static_cast<int>(keys[index] % 2 * 32)));
  }
}

void LinkWalk::chain_arcs(NodeId nodes, std::uint32_t k, std::uint32_t links) {
  Chain* const chains = chains_.room_for(std::size_t{nodes} + 1);
  std::uint32_t* const next = next_arcs_.room_for(2 * std::size_t{links});
  std::fill_n(chains, std::size_t{nodes} + 1,
              Chain{kNoArc, static_cast<std::int32_t>(1 - std::min(k, nodes))});
  const Link* const sorted = links_;
  for (std::size_t index = links; index-- > 0;) {
    const Link soon = sorted[index - std::min(index, kAhead)];
    __builtin_prefetch(chains + soon.u, 1);
    __builtin_prefetch(chains + soon.v, 1);
    const Link link = sorted[index];
    const Chain u = chains[link.u];
    const Chain v = chains[link.v];
    next[2 * index] = u.first_arc;
    next[2 * index + 1] = v.first_arc;
    chains[link.u] = {static_cast<std::uint32_t>(2 * index), u.slack + 1};
    chains[link.v] = {static_cast<std::uint32_t>(2 * index + 1), v.slack + 1};
  }
}

// A link of a pruned node becomes a loop on a spare node, which no later pass needs to tell apart.
template <class Step>
void LinkWalk::prune(const WalkedCurve<Step>& curve) {
  const NodeId spare = curve.nodes;
  const std::uint32_t top = curve.steps - 1;
  chain_arcs(curve.nodes, curve.k, starts_[curve.steps]);
  Chain* const chains = chains_.room_for(0);
  const std::uint32_t* const next = next_arcs_.room_for(0);
  NodeId* const queue = queue_.room_for(std::size_t{spare} + 1);
  NodeId* const alarms = alarms_.room_for(2 * std::size_t{spare} + 2);
  Link* const links = links_;
  Link* const pruned = pruned_ = pruned_room_.room_for(curve.links.size() + 1);
  Step* const joins = curve.joins;
  const Step* const reinforced = curve.reinforced;
  joins[spare] = static_cast<Step>(curve.steps);
  chains[spare].slack = 0;

  std::vector<std::uint32_t> reinforced_starts;
  NodeId* const by_reinforcement = by_reinforcement_.room_for(spare);
  if (curve.reinforcement_varies) {
    reinforced_starts.resize(std::size_t{curve.steps} + 3);
    for (NodeId node = 0; node < spare; ++node) ++reinforced_starts[reinforced[node] + 2];
    std::partial_sum(reinforced_starts.begin(), reinforced_starts.end(), reinforced_starts.begin());
    for (NodeId node = 0; node < spare; ++node)
      by_reinforcement[reinforced_starts[reinforced[node] + 1]++] = node;
  }

  const bool cuts_links = !curve.link_counts.empty();
  std::uint32_t pruned_count = 0;
  for (std::uint32_t step = curve.steps; step-- > 0;) {
    std::size_t alarmed = 0;
    const auto lose_link = [&](NodeId node) {
      // The spare node's count may wrap.
      chains[node].slack =
          static_cast<std::int32_t>(static_cast<std::uint32_t>(chains[node].slack) - 1);
      if (chains[node].slack == 0) alarms[alarmed++] = node;
    };
    const auto check = [&](NodeId node) {
      alarms[alarmed] = node;
      alarmed += static_cast<std::size_t>(chains[node].slack <= 0);
    };
    if (step == top) {
      for (NodeId node = 0; node < spare; ++node) check(node);
    } else {
      for (std::size_t index = starts_[step + 1], end = starts_[step + 2]; index < end; ++index) {
        __builtin_prefetch(chains + links[std::min(index + kAhead, end - 1)].v, 1);
        const Link link = links[index];
        if (cuts_links) lose_link(link.u);
        lose_link(link.v);
      }
      if (curve.reinforcement_varies) {
        std::for_each(by_reinforcement + reinforced_starts[step + 1],
                      by_reinforcement + reinforced_starts[step + 2], check);
      }
    }
    const std::uint32_t arcs = 2 * starts_[step + 1];
    while (alarmed > 0) {
      std::size_t queued = 0;
      for (const NodeId node : std::span(alarms, alarmed)) {
        const Step before = joins[node];
        const bool goes = (before <= step) & (reinforced[std::min(node, spare - 1)] > step);
        joins[node] = goes ? static_cast<Step>(step + 1) : before;
        queue[queued] = chains[node].first_arc;
        queued += static_cast<std::size_t>(goes);
      }
      rounds_[step] += static_cast<std::uint32_t>(queued > 0);
      alarmed = 0;
      // The chains advance side by side, so that their cache misses overlap.
      while (queued > 0) {
        std::size_t left = 0;
        for (const std::uint32_t arc : std::span(queue, queued)) {
          queue[left] = arc;
          __builtin_prefetch(links + std::min(arc, arcs) / 2);
          __builtin_prefetch(next + std::min(arc, arcs));
          left += static_cast<std::size_t>(arc < arcs);
        }
        queued = left;
        for (std::uint32_t& arc : std::span(queue, queued)) {
          const Link link = links[arc / 2];
          links[arc / 2] = {spare, spare};
          pruned[pruned_count] = link;
          pruned_count += static_cast<std::uint32_t>(link.u != spare);
          lose_link(link.u ^ ((link.u ^ link.v) & (arc % 2 - 1)));
          arc = next[arc];
        }
      }
    }
    pruned_ends_[step + 1] = pruned_count;
  }
  pruned_ends_[0] = pruned_count;
}

template <class Step>
std::span<const Sizes> LinkWalk::run(const WalkedCurve<Step>& curve) {
  const std::size_t entries = std::size_t{curve.steps} + 1;
  sort_links(curve);
  pruned_ends_.assign(entries, 0);
  rounds_.assign(entries, 0);
  if (curve.k > 0) prune(curve);
  sizes_.assign(entries, {});
  if (curve.steps == 1) {
    sizes_[0].core =
        static_cast<std::uint32_t>(std::count(curve.joins, curve.joins + curve.nodes, Step{0}));
  } else {
    for (const Step step : std::span(curve.joins, curve.nodes)) ++sizes_[step].core;
  }
  for (std::uint32_t step = 1; step < curve.steps; ++step)
    sizes_[step].core += sizes_[step - 1].core;
  if (curve.second) {
    join<true>(curve.nodes, curve.steps);
  } else {
    join<false>(curve.nodes, curve.steps);
  }
  return {sizes_.data(), curve.steps};
}

template std::span<const Sizes> LinkWalk::run(const WalkedCurve<std::uint8_t>&);
template std::span<const Sizes> LinkWalk::run(const WalkedCurve<std::uint32_t>&);

}  // namespace kperc::cpu
