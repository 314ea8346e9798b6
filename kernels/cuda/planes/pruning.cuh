// The two ways to prune, from which the pruning kernels are put together. Without `kGeneral` they
// know only one K on one layer, and pay for nothing else.
#pragma once

#include "kernels/cuda/planes/frontier.cuh"
#include "kernels/cuda/planes/slack.cuh"
#include "kernels/cuda/planes/sweep.cuh"

namespace kperc::gpu {

// What every sweep that prunes asks: which mortal lanes have the live neighbours that they need?
template <bool kGeneral>
struct LiveNeighbours {
  static constexpr bool kByLayer = kGeneral;
  const Batch& batch;

  [[nodiscard]] KPERC_DEVICE Words counted() const { return batch.alive; }
  template <class Bits>
  [[nodiscard]] KPERC_DEVICE Bits wanted(Place place) const {
    return *bits_at<Bits>(batch.mortal, place.word);
  }
  template <class Bits>
  [[nodiscard]] KPERC_DEVICE Need<Bits> needed(Place place, std::uint32_t layer,
                                               std::uint32_t degree) const {
    if constexpr (kGeneral) {
      return need_at<Bits>(batch, place, layer, degree);
    } else {
      return {batch.rules.data[place.column].k};
    }
  }
};

// Removes nodes in place. Bits only ever clear, so a stale read merely puts a removal off, and a
// sweep that changes nothing has read nothing stale.
template <bool kGeneral>
struct Recount : LiveNeighbours<kGeneral> {
  static constexpr Counting kCounting = Counting::kEnough;
  static constexpr bool kChangesCounted = true;

  template <class Bits>
  KPERC_DEVICE Bits settle(Place place, Bits lanes, Bits met) const {
    const Bits removed = lanes ^ met;
    if (any(removed)) {
      *bits_at<Bits>(this->batch.mortal, place.word) = met;
      Bits* const alive = bits_at<Bits>(this->batch.alive, place.word);
      store_relaxed(alive, load_relaxed(alive) ^ removed);
    }
    return removed;
  }
};

// Finds what one synchronous round removes, while `alive` stands still.
template <bool kGeneral>
struct Doom : LiveNeighbours<kGeneral> {
  static constexpr Counting kCounting = Counting::kEnough;
  static constexpr bool kChangesCounted = false;
  Words doomed;

  template <class Bits>
  KPERC_DEVICE Bits settle(Place place, Bits lanes, Bits met) const {
    *bits_at<Bits>(doomed, place.word) = lanes ^ met;
    if (any(lanes ^ met)) *bits_at<Bits>(this->batch.mortal, place.word) = met;
    return lanes ^ met;
  }
};

// Also fills the counters, from which each loss is then subtracted just once.
template <bool kGeneral, class Slack>
struct CountSlack : Doom<kGeneral> {
  static constexpr Counting kCounting = Counting::kSlack;
  const Slack& slack;
};

// A stale `mortal` only decrements a node that is gone, and no counter can run out twice.
template <bool kGeneral, class Slack>
struct LoseNeighbour {
  static constexpr bool kFollowsChains = true;
  const Batch& batch;
  const Slack& slack;

  [[nodiscard]] KPERC_DEVICE std::uint32_t reach(Place place, std::uint32_t lanes,
                                                 std::uint32_t entry) const {
    lanes &= load_relaxed(batch.mortal, place.word);
    if (lanes == 0) return 0;
    const std::uint32_t layer =
        kGeneral && batch.shape.layers > 1 ? load(batch.graph.far_layers, entry) : 0;
    std::uint32_t removed = slack.decrement(batch.shape, place, layer, lanes);
    if (removed == 0) return 0;
    const std::uint32_t mortal = atomic_and(batch.mortal, place.word, ~removed);
    // The counters of two layers may run out at once.
    if (kGeneral) removed &= mortal;
    atomic_and(batch.alive, place.word, ~removed);
    return removed;
  }
};

KPERC_DEVICE void remove_doomed(const Batch& batch, Change doomed) {
  store(batch.alive, doomed.word, load(batch.alive, doomed.word) & ~doomed.lanes);
}

// Prunes at the cost of one sweep and then of the removed nodes' links alone. Returns true at the
// end of pruning or at a pause, or false, leaving the rest to another way, once the frontier
// outgrows `limit`.
template <bool kGeneral, class Slack, class Entries>
KPERC_DEVICE bool prune_by_counters(const Batch& batch, const Slack& slack, Words doomed,
                                    Entries entries, Queues queues, Rounds& rounds,
                                    std::uint32_t limit = ~0U) {
  if (sweep(batch, CountSlack<kGeneral, Slack>{{{batch}, doomed}, slack}, rounds) == 0) return true;
  Frontier<Entries> frontier(batch, entries, queues, rounds);
  frontier.gather(doomed, [&](Change change) { remove_doomed(batch, change); });
  while (frontier.size() != 0 && frontier.size() <= limit) {
    KPERC_TRACE(pruned_by_counters);
    frontier.advance(LoseNeighbour<kGeneral, Slack>{batch, slack});
    if (frontier.size() != 0 && rounds.pauses()) return true;
  }
  return frontier.size() == 0;
}

// With a lane or two in a row there is nothing for a sweep to share.
KPERC_DEVICE bool sweeps_pay(const Shape& shape) {
  return shape.width() * shape.column_lanes() > 2;
}

// The frontier at which sweeps take over again: well above the way in, because each return to
// counters costs a sweep.
KPERC_DEVICE std::uint32_t avalanche_words(const Shape& shape) {
  return sweeps_pay(shape) ? 2 * break_even_words(shape) : ~0U;
}

}  // namespace kperc::gpu
