// The dense way to make progress: every word counts its neighbours, with coalesced loads and no
// atomics on global memory. A rule says what is counted and what follows from it:
//
//   Words counted()              the bits to count among the neighbours
//   wanted<Bits>(place)          the lanes that need a count
//   kByLayer                     whether to count in each layer, or once over all links
//   needed<Bits>(place, layer, degree)   how many neighbours are enough
//   settle(place, lanes, met)    runs once for every word, with the wanted lanes and those of them
//                                that have enough; returns the lanes that changed
//   kChangesCounted              whether `settle` writes those bits; if not, L1 may serve them
//   kCounting                    see below
#pragma once

#include "kernels/cuda/planes/counting.cuh"
#include "kernels/cuda/runtime/rounds.cuh"

namespace kperc::gpu {

enum class Counting {
  // One is enough, and the rule has no `needed`.
  kAny,
  kEnough,
  // Counting never stops early, and the counts less `needed` are kept in the rule's `slack`.
  kSlack,
};

// Reads the counted bits of the nodes beside one place.
template <class Bits, class Rule>
class Neighbours {
 public:
  KPERC_DEVICE Neighbours(const Batch& batch, const Rule& rule, Place place)
      : batch_(batch),
        place_(place),
        first_row_(reinterpret_cast<const char*>(
            bits_at<Bits>(rule.counted(), beside(batch.shape, place, 0).word))),
        row_bytes_(sizeof(std::uint32_t) << batch.shape.width_shift) {}

  // Adds those across `count` entries, up to `kAddends`, from `first` and `stride` apart.
  template <class Counter>
  KPERC_DEVICE void add_to(Counter& counter, std::uint32_t first, std::uint32_t count,
                           std::uint32_t stride = 1) const {
    const ConstantWords targets = rows_of<Rule::kByLayer>(batch_).targets.slice(first, count);
    NodeId nodes[kAddends];
    Bits words[kAddends];
    for (std::uint32_t at = 0; at < kAddends; ++at) {
      nodes[at] = at == 0 || at < count ? load(targets, at * stride) : 0;
    }
    for (std::uint32_t at = 0; at < kAddends; ++at) {
      words[at] = at == 0 || at < count ? bits_of(nodes[at]) : Bits{};
    }
    if constexpr (kWordsIn<Bits> == 1) {
      for (std::uint32_t at = 0; at < kAddends && batch_.thinned_by_band; ++at) {
        if (words[at] != 0)
          words[at] &= lanes_with_link<Rule::kByLayer>(batch_, place_, first + at * stride);
      }
    }
    counter.add(words);
  }

 private:
  [[nodiscard]] KPERC_DEVICE Bits bits_of(NodeId node) const {
    const auto* const bits =
        reinterpret_cast<const Bits*>(first_row_ + std::uint64_t{node} * row_bytes_);
    return Rule::kChangesCounted ? load_relaxed(bits) : *bits;
  }

  const Batch& batch_;
  Place place_;
  const char* first_row_;
  std::uint32_t row_bytes_;
};

template <class Rule>
KPERC_DEVICE std::uint32_t layers_for(const Batch& batch) {
  return Rule::kByLayer ? batch.shape.layers : 1;
}

template <class Bits, class Rule>
KPERC_DEVICE Need<Bits> need_for(const Rule& rule, Place place, std::uint32_t layer, Links links) {
  if constexpr (Rule::kCounting == Counting::kAny) {
    return {1};
  } else {
    return rule.template needed<Bits>(place, layer, links.count);
  }
}

// Returns those of `lanes` that have enough neighbours in the layer.
template <std::uint32_t kPlanes, class Bits, class Rule>
KPERC_DEVICE Bits sweep_layer(const Batch& batch, const Rule& rule, Place place,
                              std::uint32_t layer, Bits lanes, Rounds& rounds) {
  using Count = Counter<kPlanes, Bits>;
  Links left = links_of<Rule::kByLayer>(batch, place, layer);
  const Need<Bits> need = need_for<Bits>(rule, place, layer, left);
  // From this start the top plane turns on at the need, and the others then hold the slack.
  Count counter(Count::kTop - smaller(need.fixed, Count::kTop));
  if (any(need.others)) {
    const Count other(Count::kTop - smaller(need.other_k, Count::kTop));
    for (std::uint32_t bit = 0; bit < kPlanes; ++bit)
      counter.plane[bit] = need.choose(counter.plane[bit], other.plane[bit]);
  }
  const Neighbours<Bits, Rule> neighbours(batch, rule, place);
  const std::uint32_t first = left.first;
  bool open = true;
#pragma unroll 1
  for (; left.count >= kAddends && open; left = {left.first + kAddends, left.count - kAddends}) {
    neighbours.add_to(counter, left.first, kAddends);
    open = Rule::kCounting == Counting::kSlack || exceeds(lanes, counter.top());
  }
  if (open && left.count != 0) {
    neighbours.add_to(counter, left.first, smaller(left.count, kAddends - 1));
    left.first += left.count;
  }
  rounds.note_links((left.first - first) * kWordsIn<Bits>);
  const Bits met = lanes & counter.top();
  if constexpr (Rule::kCounting == Counting::kSlack) {
    if (met != 0) rule.slack.keep(place, layer, counter);
  }
  return met;
}

// Returns the lanes that changed.
template <std::uint32_t kPlanes, class Bits, class Rule>
KPERC_DEVICE Bits sweep_place(const Batch& batch, const Rule& rule, Place place, Rounds& rounds) {
  const Bits lanes = rule.template wanted<Bits>(place);
  if (!any(lanes)) return rule.settle(place, Bits{}, Bits{});
  Bits met = lanes;
  std::uint32_t layer = 0;
#pragma unroll 1
  do {
    met = sweep_layer<kPlanes>(batch, rule, place, layer, met, rounds);
  } while (++layer < layers_for<Rule>(batch) && any(met));
  return rule.settle(place, lanes, met);
}

// Returns how many of this thread's words changed.
template <std::uint32_t kPlanes, class Bits, class Rule>
KPERC_DEVICE std::uint32_t sweep_ordinary_nodes(const Batch& batch, const Rule& rule,
                                                Rounds& rounds) {
  std::uint32_t changed = 0;
  for_each_index(batch.shape.words() / kWordsIn<Bits>, [&](std::uint32_t index) {
    const Place place = place_of(batch.shape, index * kWordsIn<Bits>);
    if (place.node < batch.shape.hubs) return;
    changed += nonzero_words(sweep_place<kPlanes, Bits>(batch, rule, place, rounds));
  });
  return changed;
}

// A thread takes four words at once, with as few planes as K needs, if its registers hold them.
template <class Rule>
KPERC_DEVICE std::uint32_t sweep_ordinary_nodes(const Batch& batch, const Rule& rule,
                                                Rounds& rounds) {
  constexpr std::uint32_t kMostPlanes = Rule::kCounting == Counting::kAny ? 1 : kDegreePlanes + 1;
  if constexpr (Rule::kCounting == Counting::kAny) {
    if (batch.in_quads) return sweep_ordinary_nodes<1, Quad>(batch, rule, rounds);
  } else if constexpr (Rule::kCounting == Counting::kEnough) {
    if (batch.in_quads && batch.top_k <= Counter<3>::kTop) {
      KPERC_TRACE(quads_counted_to_4);
      return sweep_ordinary_nodes<3, Quad>(batch, rule, rounds);
    }
    if (batch.in_quads && batch.top_k <= Counter<5>::kTop) {
      KPERC_TRACE(quads_counted_to_16);
      return sweep_ordinary_nodes<5, Quad>(batch, rule, rounds);
    }
    if constexpr (Rule::kByLayer) {
      if (batch.in_quads) {
        KPERC_TRACE(quads_counted_to_128);
        return sweep_ordinary_nodes<kMostPlanes, Quad>(batch, rule, rounds);
      }
    }
  }
  return sweep_ordinary_nodes<kMostPlanes, std::uint32_t>(batch, rule, rounds);
}

// The block's threads split the row's columns among them, and each column's links. A thread that
// finds enough neighbours in its own share marks the lane, and counts no further for it.
template <class Rule>
KPERC_DEVICE void tally_hub(const Batch& batch, const Rule& rule, Place place, std::uint32_t layer,
                            std::uint32_t wanted, BlockTally& tally, Rounds& rounds) {
  if (wanted == 0) return;
  const std::uint32_t column = place.column & (batch.shape.width() - 1);
  const Links links = links_of<Rule::kByLayer>(batch, place, layer);
  const Need need = need_for<std::uint32_t>(rule, place, layer, links);
  const std::uint32_t stride = kBlockThreads >> batch.shape.width_shift;
  std::uint32_t link = thread_in_block() >> batch.shape.width_shift;
  const Neighbours<std::uint32_t, Rule> neighbours(batch, rule, place);
  std::uint32_t open = wanted;
  const auto goes_on = [&] { return open != 0 && link < links.count; };
  while (goes_on()) {
    SlicedCounter counter(0);
    for (std::uint32_t adds = 0; adds < SlicedCounter::kMaxAdds && goes_on(); ++adds) {
      const std::uint32_t count = smaller(kAddends, ceil_div(links.count - link, stride));
      neighbours.add_to(counter, links.first + link, count, stride);
      rounds.note_links(count);
      link += kAddends * stride;
      if (Rule::kCounting == Counting::kSlack) continue;
      open &= ~need.choose(counter.at_least(need.fixed),
                           need.others == 0 ? 0 : counter.at_least(need.other_k));
    }
    tally.add(column, counter, open);
  }
  tally.mark(column, wanted ^ open);
}

// A whole warp calls this for one column of the tile, each thread for a lane. `unmet` holds the
// column's lanes that an earlier layer has failed.
template <class Rule>
KPERC_DEVICE bool settle_hub(const Batch& batch, const Rule& rule, Place place, std::uint32_t layer,
                             std::uint32_t& unmet, BlockTally& tally) {
  const std::uint32_t column = place.column & (batch.shape.width() - 1);
  const bool leads = thread_in_warp() == 0;
  const std::uint32_t lanes = shuffle(leads ? rule.template wanted<std::uint32_t>(place) : 0, 0);
  const std::uint32_t count = tally.take(column * kWordLanes + thread_in_warp());
  const std::uint32_t needed =
      need_for<std::uint32_t>(rule, place, layer, links_of<Rule::kByLayer>(batch, place, layer))
          .in_lane(thread_in_warp());
  std::uint32_t met = lanes & ballot(count >= needed);
  if constexpr (Rule::kCounting == Counting::kSlack) {
    if (has_bit(met, thread_in_warp()))
      rule.slack.keep_hub_lane(batch.shape, place, layer, thread_in_warp(), count - needed);
  }
  if (!leads) return false;
  met |= tally.take_marks(column);
  if (layer != 0) met &= ~unmet;
  if (layer + 1 == layers_for<Rule>(batch)) return rule.settle(place, lanes, met) != 0;
  unmet = ~met;
  return false;
}

template <class Rule>
KPERC_DEVICE std::uint32_t sweep_hubs(const Batch& batch, const Rule& rule, Rounds& rounds) {
  __shared__ std::uint32_t unmet[kWarpThreads];
  const Shape& shape = batch.shape;
  const std::uint32_t rows = shape.hubs * shape.tiles;
  if (block_in_grid() >= rows) return 0;
  KPERC_TRACE(hub_swept_by_a_block);
  std::uint32_t changed = 0;
  BlockTally tally(shape);
  for (std::uint32_t row = block_in_grid(); row < rows; row += grid_blocks()) {
    const std::uint32_t hub = row % shape.hubs;
    const std::uint32_t first_column = row / shape.hubs << shape.width_shift;
    for (std::uint32_t layer = 0; layer < layers_for<Rule>(batch); ++layer) {
      std::uint32_t column = thread_in_block() & (shape.width() - 1);
      const Place place = place_of(shape, hub, first_column + column);
      const auto wanted = rule.template wanted<std::uint32_t>(place);
      tally_hub(batch, rule, place, layer, layer == 0 ? wanted : wanted & ~unmet[column], tally,
                rounds);
      sync_block();
      for (column = warp_in_block(); column < shape.width(); column += kBlockWarps) {
        if (settle_hub(batch, rule, place_of(shape, hub, first_column + column), layer,
                       unmet[column], tally)) {
          ++changed;
        }
      }
      sync_block();
    }
  }
  return changed;
}

// One round. Returns to every thread how many words changed.
template <class Rule>
KPERC_DEVICE std::uint32_t sweep(const Batch& batch, const Rule& rule, Rounds& rounds) {
  std::uint32_t changed = sweep_hubs(batch, rule, rounds);
  changed += sweep_ordinary_nodes(batch, rule, rounds);
  reserve(rounds.counters(), Rounds::kFirst, changed);
  return rounds.finish().first;
}

// The number of changed words at which following their links costs as many sectors as a sweep. A
// sweep shares each sector among a row's words; a frontier does not, and also pays for atomics.
KPERC_DEVICE std::uint32_t break_even_words(const Shape& shape) {
  return shape.words() / (2 * smaller(shape.width(), kSectorWords));
}

}  // namespace kperc::gpu
