// The dense way to make progress: every word counts its neighbours, with coalesced loads and no
// atomics on global memory. A rule says what is counted and what follows from it:
//
//   Words counted()                 the bits to count among the neighbours
//   wanted(place)                   the lanes that need a count
//   needed(place)                   how many neighbours are enough
//   bool settle(place, lanes, met)  runs once for every word, with the wanted lanes and those of
//                                   them that have enough; returns whether the word changed
//   kChangesCounted                 whether `settle` writes those bits; if not, L1 may serve them
//   kKeepsSlack                     if set, counting never stops early, and the counts less
//                                   `needed` go to keep(place, lanes, counter) or, for one lane of
//                                   a hub, to keep_lane(place, lane, slack)
#pragma once

#include "kernels/cuda/counting.cuh"
#include "kernels/cuda/rounds.cuh"

namespace kperc::gpu {

// Adds the neighbours across links `first`, `first + stride` and so on.
template <class Rule>
KPERC_DEVICE void add_neighbours(const Batch& batch, const Rule& rule, Place place, Links links,
                                 std::uint32_t first, std::uint32_t stride, SlicedCounter& counter,
                                 Rounds& rounds) {
  std::uint32_t nodes[kAddends];
  std::uint32_t words[kAddends];
  for (std::uint32_t addend = 0; addend < kAddends; ++addend) {
    const std::uint32_t link = first + addend * stride;
    nodes[addend] = link < links.count ? load(batch.graph.targets, links.first + link) : kNoNode;
  }
  for (std::uint32_t addend = 0; addend < kAddends; ++addend) {
    const std::uint32_t word = beside(batch.shape, place, nodes[addend]).word;
    words[addend] = nodes[addend] == kNoNode ? 0
                    : Rule::kChangesCounted  ? load_relaxed(rule.counted(), word)
                                             : load(rule.counted(), word);
  }
  if (batch.thinned_by_band) {
    for (std::uint32_t addend = 0; addend < kAddends; ++addend) {
      if (words[addend] == 0) continue;
      words[addend] &= lanes_with_link(batch, place, links.first + first + addend * stride);
    }
  }
  counter.add(words);
  rounds.note_links(smaller(kAddends, ceil_div(links.count - first, stride)));
}

template <class Rule>
KPERC_DEVICE bool sweep_word(const Batch& batch, const Rule& rule, Place place, Rounds& rounds) {
  const std::uint32_t lanes = rule.wanted(place);
  if (lanes == 0) return rule.settle(place, 0, 0);
  // From this start the top plane turns on at `needed`, and the others then hold the slack.
  SlicedCounter counter(kHubDegree - smaller(rule.needed(place), kHubDegree));
  const Links links = links_of(batch, place);
  for (std::uint32_t link = 0; link < links.count; link += kAddends) {
    if (!Rule::kKeepsSlack && (lanes & ~counter.top()) == 0) break;
    add_neighbours(batch, rule, place, links, link, 1, counter, rounds);
  }
  const std::uint32_t met = lanes & counter.top();
  if constexpr (Rule::kKeepsSlack) rule.keep(place, met, counter);
  return rule.settle(place, lanes, met);
}

// The block's threads split the row's columns among them, and each column's links. A thread that
// finds enough neighbours in its own share marks the lane, and counts no further for it.
template <class Rule>
KPERC_DEVICE void tally_hub(const Batch& batch, const Rule& rule, std::uint32_t hub,
                            std::uint32_t first_column, BlockTally& tally, Rounds& rounds) {
  const std::uint32_t column = thread_in_block() & (batch.shape.width() - 1);
  const Place place = place_of(batch.shape, hub, first_column + column);
  const std::uint32_t wanted = rule.wanted(place);
  if (wanted == 0) return;
  const std::uint32_t needed = rule.needed(place);
  const Links links = links_of(batch, place);
  const std::uint32_t stride = kBlockThreads >> batch.shape.width_shift;
  std::uint32_t link = thread_in_block() >> batch.shape.width_shift;
  std::uint32_t open = wanted;
  const auto goes_on = [&] { return open != 0 && link < links.count; };
  while (goes_on()) {
    SlicedCounter counter(0);
    for (std::uint32_t adds = 0; adds < SlicedCounter::kMaxAdds && goes_on(); ++adds) {
      add_neighbours(batch, rule, place, links, link, stride, counter, rounds);
      link += kAddends * stride;
      if (!Rule::kKeepsSlack) open &= ~counter.at_least(needed);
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
  const std::uint32_t lanes = shuffle(leads ? rule.wanted(place) : 0, 0);
  const std::uint32_t count = tally.take(column * kWordLanes + thread_in_warp());
  const std::uint32_t needed = rule.needed(place);
  const std::uint32_t met = lanes & ballot(count >= needed);
  if constexpr (Rule::kKeepsSlack) {
    if (has_bit(met, thread_in_warp())) rule.keep_lane(place, thread_in_warp(), count - needed);
  }
  return leads && rule.settle(place, lanes, met | tally.take_marks(column));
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
  for_each_place(batch.shape, [&](Place place) {
    if (place.node >= batch.shape.hubs && sweep_word(batch, rule, place, rounds)) ++changed;
  });
  reserve(rounds.counters(), Rounds::kFirst, changed);
  return rounds.finish().first;
}

// The number of changed words at which following their links costs as many sectors as a sweep. A
// sweep shares each sector among a row's words; a frontier does not, and also pays for atomics.
KPERC_DEVICE std::uint32_t break_even_words(const Shape& shape) {
  return shape.words() / (2 * smaller(shape.width(), kSectorWords));
}

}  // namespace kperc::gpu
