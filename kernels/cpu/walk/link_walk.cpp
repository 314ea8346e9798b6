#include "kernels/cpu/walk/link_walk.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <type_traits>

#include "src/base/stopwatch.hpp"

namespace kperc::cpu {
namespace {

constexpr std::size_t kAhead = 24;
constexpr NodeId kCachedNodes = 1 << 14;
constexpr std::uint32_t kNoArc = 0xffffffffU;

// Calls visit(index) for each link, from the first or from the last, a cache line at a time.
template <std::ptrdiff_t kDirection, class Visit>
void stream_links(const Link* links, std::size_t first, std::size_t end, const Visit& visit) {
  std::size_t index = kDirection > 0 ? first : end - 1;
  std::size_t left = end - first;
  for (; left >= kLinksPerCacheLine;
       left -= kLinksPerCacheLine, index += kDirection * kLinksPerCacheLine) {
    prefetch_onwards(links + index, kDirection);
#pragma GCC unroll 8
    for (std::size_t at = 0; at < kLinksPerCacheLine; ++at) visit(index + kDirection * at);
  }
  for (; left > 0; --left, index += kDirection) visit(index);
}

}  // namespace

template <bool kLayers, class Step>
void LinkWalk::sort_links(const WalkedCurve<Step>& curve) {
  const Step* const joins = curve.joins;
  const Link* const links = curve.links.data();
  // Prefetching looks at the links before the first.
  Link* const room = link_room_.room_for(kAhead + curve.links.size() + 1);
  Link* const sorted = links_ = std::fill_n(room, kAhead, Link{});
  starts_.assign(std::size_t{curve.steps} + 3, 0);
  const auto ends_of = [&, bits = layer_bits_](std::size_t index) {
    if constexpr (!kLayers) return links[index];
    const LinkLayers layers = curve.needs.link_layers[index];
    return Link{links[index].u << bits | layers.of_u, links[index].v << bits | layers.of_v};
  };
  // Calls visit(step, first link, end) for the links that each step adds.
  const auto by_step = [&](const auto& visit) {
    if (curve.link_counts.empty()) return visit(0, 0, curve.links.size());
    for (std::uint32_t step = 0; step < curve.steps; ++step)
      visit(step, step == 0 ? 0 : curve.link_counts[step - 1], curve.link_counts[step]);
  };
  if (!curve.joins_vary) {
    std::size_t count = 0;
    by_step([&](std::size_t step, std::size_t first, std::size_t end) {
      stream_links<1>(links, first, end, [&](std::size_t index) {
        const bool live = (joins[links[index].u] | joins[links[index].v]) == 0;
        sorted[count] = ends_of(index);
        count += static_cast<std::size_t>(live);
      });
      starts_[step + 1] = static_cast<std::uint32_t>(count);
    });
    if (curve.link_counts.empty()) std::fill(starts_.begin() + 1, starts_.end(), count);
    return;
  }
  // The arcs are not chained yet, so their memory is free.
  using Key = std::conditional_t<sizeof(Step) == 1, std::uint16_t, std::uint64_t>;
  auto* const keys = reinterpret_cast<Key*>(next_arcs_.room_for(2 * curve.links.size()));
  std::uint32_t* const starts = starts_.data();
  by_step([&](std::size_t linked, std::size_t first, std::size_t end) {
    stream_links<1>(links, first, end, [&](std::size_t index) {
      const std::size_t u = joins[links[index].u];
      const std::size_t v = joins[links[index].v];
      const std::size_t step = std::max(std::max(u, v), linked);
      keys[index] = static_cast<Key>(2 * step + static_cast<std::size_t>(u < v));
      ++starts[step + 2];
    });
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  stream_links<1>(links, 0, curve.links.size(), [&](std::size_t index) {
    const std::size_t key = keys[index];
    Link* const place = sorted + starts[key / 2 + 1]++;
    if constexpr (sizeof(Step) == 1) __builtin_prefetch(place + 8, 1);
    *place = std::bit_cast<Link>(
        std::rotl(std::bit_cast<std::uint64_t>(ends_of(index)), static_cast<int>(key % 2 * 32)));
  });
}

template <class Step>
void LinkWalk::start_chains(const WalkedCurve<Step>& curve) {
  const WalkedNeeds<Step>& needs = curve.needs;
  const std::size_t entries = (std::size_t{curve.nodes} + 1) << layer_bits_;
  Chain* const chains = chains_.room_for(entries);
  const auto unlinked = [nodes = curve.nodes](std::uint32_t need) {
    return Chain{kNoArc, static_cast<std::int32_t>(1 - std::min(need, nodes))};
  };
  const bool is_one_k =
      needs.by_entry.empty() && needs.others == nullptr && std::has_single_bit(needs.layers);
  std::fill_n(chains, entries, unlinked(is_one_k ? needs.k : 0));
  for (std::size_t node = 0; !is_one_k && node < curve.nodes; ++node) {
    const bool is_other = needs.others != nullptr && needs.others[node] == 0;
    for (std::size_t layer = 0; layer < needs.layers; ++layer) {
      const std::uint32_t fixed =
          needs.by_entry.empty() ? needs.k : needs.by_entry[node * needs.layers + layer];
      chains[node << layer_bits_ | layer] = unlinked(fixed ^ ((fixed ^ needs.other_k) * is_other));
    }
  }
  chain_arcs(entries, starts_[curve.steps]);
}

void LinkWalk::chain_arcs(std::size_t entries, std::uint32_t links) {
  Chain* const chains = chains_.data();
  std::uint32_t* const next = next_arcs_.room_for(2 * std::size_t{links});
  const Link* const sorted = links_;
  const auto chain = [&](NodeId node, std::size_t arc) {
    next[arc] = chains[node].first_arc;
    chains[node].first_arc = static_cast<std::uint32_t>(arc);
    ++chains[node].slack;
  };
  const auto chain_link = [&](std::size_t index) {
    chain(sorted[index].u, 2 * index);
    chain(sorted[index].v, 2 * index + 1);
  };
  if (entries <= kCachedNodes) return stream_links<-1>(sorted, 0, links, chain_link);
  stream_links<-1>(sorted, 0, links, [&](std::size_t index) {
    __builtin_prefetch(chains + (sorted - kAhead)[index].u, 1);
    __builtin_prefetch(chains + (sorted - kAhead)[index].v, 1);
    chain_link(index);
  });
}

// A link of a pruned node becomes a loop on a spare node, which no later pass needs to tell apart.
template <bool kLayers, class Step>
void LinkWalk::prune(const WalkedCurve<Step>& curve) {
  const unsigned bits = kLayers ? layer_bits_ : 0;
  const std::uint32_t layers = kLayers ? curve.needs.layers : 1;
  const NodeId nodes = curve.nodes;
  const NodeId spare = nodes << bits;
  const std::uint32_t top = curve.steps - 1;
  start_chains(curve);
  Chain* const chains = chains_.data();
  const std::uint32_t* const next = next_arcs_.data();
  NodeId* const queue = queue_.room_for(std::size_t{spare} + layers);
  NodeId* const alarms = alarms_.room_for(2 * std::size_t{spare} + 2);
  Link* const links = links_;
  Link* const pruned = pruned_ = pruned_room_.room_for(curve.links.size() + 1);
  Step* const joins = curve.joins;
  const Step* const reinforced = curve.needs.reinforced;
  joins[nodes] = static_cast<Step>(curve.steps);
  chains[spare].slack = 0;

  std::vector<std::uint32_t> reinforced_starts;
  NodeId* const by_reinforcement = by_reinforcement_.room_for(nodes);
  if (curve.needs.reinforcement_varies) {
    reinforced_starts.resize(std::size_t{curve.steps} + 3);
    for (NodeId node = 0; node < nodes; ++node) ++reinforced_starts[reinforced[node] + 2];
    std::partial_sum(reinforced_starts.begin(), reinforced_starts.end(), reinforced_starts.begin());
    for (NodeId node = 0; node < nodes; ++node)
      by_reinforcement[reinforced_starts[reinforced[node] + 1]++] = node;
  }

  const bool cuts_links = !curve.link_counts.empty();
  std::uint32_t pruned_count = 0;
  for (std::uint32_t step = curve.steps; step-- > 0;) {
    std::size_t alarmed = 0;
    const auto lose_link = [&](NodeId entry) {
      // The spare node's count may wrap.
      chains[entry].slack =
          static_cast<std::int32_t>(static_cast<std::uint32_t>(chains[entry].slack) - 1);
      if (chains[entry].slack == 0) alarms[alarmed++] = entry >> bits;
    };
    const auto check = [&](NodeId node) {
      bool lacks = false;
      for (std::uint32_t layer = 0; layer < layers; ++layer)
        lacks |= chains[node << bits | layer].slack <= 0;
      alarms[alarmed] = node;
      alarmed += static_cast<std::size_t>(lacks);
    };
    if (step == top) {
      for (NodeId node = 0; node < nodes; ++node) check(node);
    } else {
      stream_links<-1>(links, starts_[step + 1], starts_[step + 2], [&](std::size_t index) {
        __builtin_prefetch(chains + (links - kAhead)[index].v, 1);
        if (cuts_links) lose_link(links[index].u);
        lose_link(links[index].v);
      });
      if (curve.needs.reinforcement_varies) {
        std::for_each(by_reinforcement + reinforced_starts[step + 1],
                      by_reinforcement + reinforced_starts[step + 2], check);
      }
    }
    const std::uint32_t arcs = 2 * starts_[step + 1];
    while (alarmed > 0) {
      std::size_t queued = 0;
      for (const NodeId node : std::span(alarms, alarmed)) {
        const Step before = joins[node];
        const bool goes = (before <= step) & (reinforced[std::min(node, nodes - 1)] > step);
        joins[node] = goes ? static_cast<Step>(step + 1) : before;
        for (std::uint32_t layer = 0; layer < layers; ++layer)
          queue[queued + layer] = chains[node << bits | layer].first_arc;
        queued += goes ? layers : 0;
      }
      if (curve.counts_losses && queued > 0) losses_.push_back(queued / layers);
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
    if (!curve.corona) continue;
    std::uint32_t corona = 0;
    for (std::size_t node = 0; node < nodes; ++node) {
      bool is_tight = false;
      for (std::uint32_t layer = 0; layer < layers; ++layer)
        is_tight |= chains[node << bits | layer].slack == 1;
      corona +=
          static_cast<std::uint32_t>(is_tight & (joins[node] <= step) & (reinforced[node] > step));
    }
    coronas_[step] = corona;
  }
  pruned_ends_[0] = pruned_count;
  if constexpr (!kLayers) return;
  for (const std::span<Link> some :
       {std::span(links, starts_[curve.steps]), std::span(pruned, pruned_count)}) {
    for (Link& link : some) link = {link.u >> bits, link.v >> bits};
  }
}

template <class Step>
std::span<const Sizes> LinkWalk::run(const WalkedCurve<Step>& curve, Profile& profile) {
  Stopwatch stopwatch;
  const std::size_t entries = std::size_t{curve.steps} + 1;
  const bool has_layers = curve.needs.prunes && curve.needs.layers > 1;
  layer_bits_ = has_layers ? std::bit_width(curve.needs.layers - 1) : 0;
  is_chained_ = curve.needs.prunes && !has_layers;
  has_layers ? sort_links<true>(curve) : sort_links<false>(curve);
  pruned_ends_.assign(entries, 0);
  rounds_.assign(entries, 0);
  losses_.clear();
  coronas_.resize(curve.corona ? curve.steps : 0);
  if (has_layers) prune<true>(curve);
  if (is_chained_) prune<false>(curve);
  profile.prune_seconds += stopwatch.lap();
  profile.links_visited += curve.links.size() + starts_[curve.steps];
  squares_.resize(curve.squares ? curve.steps : 0);
  sizes_.assign(entries, {});
  if (curve.steps == 1) {
    sizes_[0].core =
        static_cast<std::uint32_t>(std::count(curve.joins, curve.joins + curve.nodes, Step{0}));
  } else {
    for (const Step step : std::span(curve.joins, curve.nodes)) ++sizes_[step].core;
  }
  for (std::uint32_t step = 1; step < curve.steps; ++step)
    sizes_[step].core += sizes_[step - 1].core;
  profile.count_seconds += stopwatch.lap();
  if (curve.peak_second) {
    join_to_peak(curve.nodes, curve.steps);
  } else if (curve.all_parts) {
    join<true>(curve.nodes, curve.steps);
  } else {
    join<false>(curve.nodes, curve.steps);
  }
  profile.label_seconds += stopwatch.lap();
  return {sizes_.data(), curve.steps};
}

template std::span<const Sizes> LinkWalk::run(const WalkedCurve<std::uint8_t>&, Profile&);
template std::span<const Sizes> LinkWalk::run(const WalkedCurve<std::uint32_t>&, Profile&);

}  // namespace kperc::cpu
