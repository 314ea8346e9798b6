// The two ways to prune, from which the pruning kernels are put together.
#pragma once

#include "kernels/cuda/planes/frontier.cuh"
#include "kernels/cuda/planes/sweep.cuh"

namespace kperc::gpu {

// What every sweep that prunes asks: which mortal lanes have K live neighbours?
struct LiveNeighbours {
  const Batch& batch;

  [[nodiscard]] KPERC_DEVICE Words counted() const { return batch.alive; }
  template <class Bits>
  [[nodiscard]] KPERC_DEVICE Bits wanted(Place place) const {
    return *bits_at<Bits>(batch.mortal, place.word);
  }
  [[nodiscard]] KPERC_DEVICE std::uint32_t needed(Place place) const {
    return load(batch.rules, place.column).k;
  }
};

// Removes nodes in place. Bits only ever clear, so a stale read merely puts a removal off, and a
// sweep that changes nothing has read nothing stale.
struct Recount : LiveNeighbours {
  static constexpr Counting kCounting = Counting::kEnough;
  static constexpr bool kChangesCounted = true;

  template <class Bits>
  KPERC_DEVICE Bits settle(Place place, Bits lanes, Bits met) const {
    const Bits removed = lanes ^ met;
    if (any(removed)) {
      *bits_at<Bits>(batch.mortal, place.word) = met;
      Bits* const alive = bits_at<Bits>(batch.alive, place.word);
      store_relaxed(alive, load_relaxed(alive) ^ removed);
    }
    return removed;
  }
};

// A node's slack is its live neighbours less K. Here it is an integer for each lane of each slot.
struct LaneSlack {
  Words counts;
  std::uint32_t slots;

  static LaneSlack carve(Arena& arena, const Shape& shape, std::uint32_t slots) {
    return {arena.take(std::uint64_t{slots} * shape.column_lanes()), slots};
  }

  [[nodiscard]] KPERC_DEVICE std::uint64_t index(std::uint32_t slot, std::uint32_t lane) const {
    return std::uint64_t{lane} * slots + slot;
  }

  // Returns the lanes that had no slack left.
  [[nodiscard]] KPERC_DEVICE std::uint32_t decrement(std::uint32_t slot,
                                                     std::uint32_t lanes) const {
    std::uint32_t spent = 0;
    for_each_bit(lanes, [&](std::uint32_t lane) {
      if (atomic_add(counts, index(slot, lane), ~0U) == 0) spent |= 1U << lane;
    });
    return spent;
  }
};

// Fills the counters. `alive` stands still meanwhile, so that each loss is subtracted just once.
template <class Slack>
struct CountSlack : LiveNeighbours {
  static constexpr Counting kCounting = Counting::kSlack;
  static constexpr bool kChangesCounted = false;
  const Slack& slack;
  Words doomed;

  KPERC_DEVICE void keep(Place place, std::uint32_t lanes, const SlicedCounter& counter) const {
    slack.keep(place, lanes, counter);
  }
  KPERC_DEVICE void keep_lane(Place place, std::uint32_t lane, std::uint32_t value) const {
    slack.keep_hub_lane(batch.shape, place, lane, value);
  }
  KPERC_DEVICE std::uint32_t settle(Place place, std::uint32_t lanes, std::uint32_t met) const {
    store(doomed, place.word, lanes ^ met);
    if (lanes != met) store(batch.mortal, place.word, met);
    return lanes ^ met;
  }
};

// A stale `mortal` only decrements a node that is gone, and no counter can run out twice.
template <class Slack>
struct LoseNeighbour {
  static constexpr bool kFollowsChains = true;
  const Batch& batch;
  const Slack& slack;

  [[nodiscard]] KPERC_DEVICE std::uint32_t reach(Place place, std::uint32_t lanes) const {
    lanes &= load_relaxed(batch.mortal, place.word);
    if (lanes == 0) return 0;
    const std::uint32_t removed = slack.decrement(batch.shape, place, lanes);
    if (removed != 0) {
      atomic_and(batch.mortal, place.word, ~removed);
      atomic_and(batch.alive, place.word, ~removed);
    }
    return removed;
  }
};

// Prunes at the cost of one sweep and then of the removed nodes' links alone. Returns true at the
// end of pruning or at a pause, or false, leaving the rest to another way, once the frontier
// outgrows `limit`.
template <class Slack, class Entries>
KPERC_DEVICE bool prune_by_counters(const Batch& batch, const Slack& slack, Words doomed,
                                    Entries entries, Queues queues, Rounds& rounds,
                                    std::uint32_t limit = ~0U) {
  if (sweep(batch, CountSlack<Slack>{{batch}, slack, doomed}, rounds) == 0) return true;
  Frontier<Entries> frontier(batch, entries, queues, rounds);
  frontier.gather(doomed, [&](Change change) {
    store(batch.alive, change.word, load(batch.alive, change.word) & ~change.lanes);
  });
  while (frontier.size() != 0 && frontier.size() <= limit) {
    KPERC_TRACE(pruned_by_counters);
    frontier.advance(LoseNeighbour<Slack>{batch, slack});
    if (frontier.size() != 0 && rounds.pauses()) return true;
  }
  return frontier.size() == 0;
}

}  // namespace kperc::gpu
