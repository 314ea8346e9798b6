// The dense way to make progress: every word counts its neighbours, with coalesced loads and no
// atomics on global memory. A rule says what is counted and what follows from it:
//
//   Words counted()              the bits to count among the neighbours
//   wanted<Bits>(place)          the lanes that need a count
//   needed(place)                how many neighbours are enough
//   settle(place, lanes, met)    runs once for every word, with the wanted lanes and those of them
//                                that have enough; returns the lanes that changed
//   kChangesCounted              whether `settle` writes those bits; if not, L1 may serve them
//   kCounting                    see below
#pragma once

#include "kernels/cuda/planes/counting.cuh"
#include "kernels/cuda/runtime/rounds.cuh"

namespace kperc::gpu {

enum class Counting {
  // `needed` is always 1.
  kAny,
  kEnough,
  // Counting never stops early, and the counts less `needed` go to keep(place, lanes, counter) or,
  // for one lane of a hub, to keep_lane(place, lane, slack).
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
    const ConstantWords targets = batch_.graph.targets.slice(first, count);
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
        if (words[at] != 0) words[at] &= lanes_with_link(batch_, place_, first + at * stride);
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

// Returns the lanes that changed.
template <std::uint32_t kPlanes, class Bits, class Rule>
KPERC_DEVICE Bits sweep_place(const Batch& batch, const Rule& rule, Place place, Rounds& rounds) {
  using Count = Counter<kPlanes, Bits>;
  const Bits lanes = rule.template wanted<Bits>(place);
  if (!any(lanes)) return rule.settle(place, Bits{}, Bits{});
  // From this start the top plane turns on at `needed`, and the others then hold the slack.
  Count counter(Count::kTop - smaller(rule.needed(place), Count::kTop));
  const Neighbours<Bits, Rule> neighbours(batch, rule, place);
  Links left = links_of(batch, place);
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
  if constexpr (Rule::kCounting == Counting::kSlack) rule.keep(place, met, counter);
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
  }
  return sweep_ordinary_nodes<kMostPlanes, std::uint32_t>(batch, rule, rounds);
}

// The block's threads split the row's columns among them, and each column's links. A thread that
// finds enough neighbours in its own share marks the lane, and counts no further for it.
template <class Rule>
KPERC_DEVICE void tally_hub(const Batch& batch, const Rule& rule, std::uint32_t hub,
                            std::uint32_t first_column, BlockTally& tally, Rounds& rounds) {
  const std::uint32_t column = thread_in_block() & (batch.shape.width() - 1);
  const Place place = place_of(batch.shape, hub, first_column + column);
  const auto wanted = rule.template wanted<std::uint32_t>(place);
  if (wanted == 0) return;
  const std::uint32_t needed = rule.needed(place);
  const Links links = links_of(batch, place);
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
      if (Rule::kCounting != Counting::kSlack) open &= ~counter.at_least(needed);
    }
    tally.add(column, counter, open);
  }
  tally.mark(column, wanted ^ open);
}

// A whole warp calls this for one column of the tile, each thread for a lane.
template <class Rule>
KPERC_DEVICE bool settle_hub(const Rule& rule, Place place, std::uint32_t column,
                             BlockTally& tally) {
  const bool leads = thread_in_warp() == 0;
  const std::uint32_t lanes = shuffle(leads ? rule.template wanted<std::uint32_t>(place) : 0, 0);
  const std::uint32_t count = tally.take(column * kWordLanes + thread_in_warp());
  const std::uint32_t needed = rule.needed(place);
  const std::uint32_t met = lanes & ballot(count >= needed);
  if constexpr (Rule::kCounting == Counting::kSlack) {
    if (has_bit(met, thread_in_warp())) rule.keep_lane(place, thread_in_warp(), count - needed);
  }
  return leads && rule.settle(place, lanes, met | tally.take_marks(column)) != 0;
}

template <class Rule>
KPERC_DEVICE std::uint32_t sweep_hubs(const Batch& batch, const Rule& rule, Rounds& rounds) {
  const Shape& shape = batch.shape;
  const std::uint32_t rows = shape.hubs * shape.tiles;
  if (block_in_grid() >= rows) return 0;
  KPERC_TRACE(hub_swept_by_a_block);
  std::uint32_t changed = 0;
  BlockTally tally(shape);
  for (std::uint32_t row = block_in_grid(); row < rows; row += grid_blocks()) {
    const std::uint32_t hub = row % shape.hubs;
    const std::uint32_t first_column = row / shape.hubs << shape.width_shift;
    tally_hub(batch, rule, hub, first_column, tally, rounds);
    sync_block();
    for (std::uint32_t column = warp_in_block(); column < shape.width(); column += kBlockWarps) {
      if (settle_hub(rule, place_of(shape, hub, first_column + column), column, tally)) ++changed;
    }
    sync_block();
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
