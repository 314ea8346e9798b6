// A direction-optimizing flood of all lanes at once: it pushes from a frontier while that is small,
// and pulls in sweeps while it is large.
#include "kernels/cuda/label/label.hpp"
#include "kernels/cuda/planes/frontier.cuh"
#include "kernels/cuda/planes/sweep.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// A lane with none of these first nodes alive has little for union-find to do.
constexpr std::uint32_t kPivotCandidates = 256;

struct PushFlood {
  static constexpr bool kFollowsChains = false;
  const LabelArrays& arrays;

  [[nodiscard]] KPERC_DEVICE std::uint32_t reach(Place place, std::uint32_t lanes,
                                                 std::uint32_t /*entry*/ = 0) const {
    lanes &= load_relaxed(arrays.unreached, place.word);
    if (lanes != 0) lanes &= atomic_and(arrays.unreached, place.word, ~lanes);
    if (lanes != 0) atomic_or(arrays.reached, place.word, lanes);
    return lanes;
  }
};

// Bits of `reached` only ever set, and whatever a stale read misses is pending for the next round.
struct PullFlood {
  static constexpr Counting kCounting = Counting::kAny;
  static constexpr bool kChangesCounted = true;
  static constexpr bool kByLayer = false;
  const LabelArrays& arrays;

  [[nodiscard]] KPERC_DEVICE Words counted() const { return arrays.reached; }
  template <class Bits>
  [[nodiscard]] KPERC_DEVICE Bits wanted(Place place) const {
    return *bits_at<Bits>(arrays.unreached, place.word);
  }
  template <class Bits>
  KPERC_DEVICE Bits settle(Place place, Bits lanes, Bits met) const {
    *bits_at<Bits>(arrays.per_word, place.word) = met;
    if (any(met)) {
      *bits_at<Bits>(arrays.unreached, place.word) = lanes ^ met;
      Bits* const reached = bits_at<Bits>(arrays.reached, place.word);
      store_relaxed(reached, load_relaxed(reached) | met);
    }
    return met;
  }
};

// The whole warp calls this, and each thread gets its lane's pivot or `kNoNode`. Nodes of high
// degree come first. A mortal one is preferred, because it is known to have K live neighbours.
KPERC_DEVICE std::uint32_t choose_pivot(const Batch& batch, std::uint32_t column) {
  const std::uint32_t candidates = smaller(batch.shape.nodes, kPivotCandidates);
  const bool in_use = draws_of_lane(batch, column, thread_in_warp()).lanes != 0;
  std::uint32_t pivot = kNoNode;
  std::uint32_t fallback = kNoNode;
  for (std::uint32_t first = 0; first < candidates && ballot(in_use && pivot == kNoNode) != 0;
       first += kWarpThreads) {
    const std::uint32_t node = first + thread_in_warp();
    const auto first_node_in = [&](Words lanes) {
      const std::uint32_t nodes =
          transpose(node < candidates ? load(lanes, place_of(batch.shape, node, column).word) : 0);
      return nodes == 0 ? kNoNode : first + lowest_bit(nodes);
    };
    pivot = smaller(pivot, first_node_in(batch.mortal));
    fallback = smaller(fallback, first_node_in(batch.alive));
  }
  return pivot == kNoNode ? fallback : pivot;
}

// Across a lattice or along a chain, a flood moves less memory than union-find but pays a barrier
// for every step. It gives up once those have cost about as much as union-find would: some two
// rounds for each pair that a thread has to label.
KPERC_DEVICE std::uint32_t affordable_rounds(const Shape& shape) {
  constexpr std::uint32_t kAlwaysAffordable = 64;
  return larger(kAlwaysAffordable, 2 * (shape.words() / grid_threads()) * shape.column_lanes());
}

// Sweeps pay sooner than in pruning, because most pushes take effect and one sweep covers several
// steps of a growing wave. A thin, steady wave, as on a lattice, is cheaper to push.
KPERC_DEVICE bool pulling_pays(const Shape& shape, std::uint32_t before, std::uint32_t changed) {
  if (changed <= break_even_words(shape) / 4) return false;
  return changed / 2 > before || changed > shape.words() / (2 * kSectorWords);
}

template <class Bits>
KPERC_DEVICE void start_unreached(const Batch& batch, const LabelArrays& arrays) {
  for_each_index(batch.shape.words() / kWordsIn<Bits>, [&](std::uint32_t index) {
    const std::uint32_t word = index * kWordsIn<Bits>;
    *bits_at<Bits>(arrays.unreached, word) = *bits_at<Bits>(batch.alive, word);
    *bits_at<Bits>(arrays.reached, word) = {};
    *bits_at<Bits>(arrays.per_word, word) = {};
  });
}

KPERC_DEVICE void push_pivots(const Batch& batch, Words pivots, const PushFlood& push,
                              Frontier<WordEntries>& frontier) {
  for_each_column(batch.shape, [&](std::uint32_t column, std::uint32_t lane) {
    std::uint32_t pivot = choose_pivot(batch, column);
    if (pivots.size != 0 && load(pivots, lane) != kNoNode) pivot = load(pivots, lane);
    Change seed;
    if (pivot != kNoNode) {
      const Place place = place_of(batch.shape, pivot, column);
      seed = {place.word, push.reach(place, 1U << thread_in_warp())};
    }
    frontier.push(seed, pivot);
  });
  frontier.finish_round();
}

KPERC_WIDE_KERNEL void flood_kernel(bool resumes, Batch batch, LabelArrays arrays, bool may_give_up,
                                    Words pivots) {
  const Shape& shape = batch.shape;
  std::uint32_t left = may_give_up ? affordable_rounds(shape) : ~0U;
  if (resumes) {
    left = load(arrays.progress, kRoundsLeft);
  } else if (batch.in_quads) {
    start_unreached<Quad>(batch, arrays);
  } else {
    start_unreached<std::uint32_t>(batch, arrays);
  }
  Rounds rounds(batch.control);
  const PushFlood push{arrays};
  Frontier<WordEntries> frontier(
      batch, {arrays.per_word},
      {arrays.pool.slice(0, shape.words()), arrays.pool.slice(shape.words(), shape.words())},
      rounds);
  if (!resumes) push_pivots(batch, pivots, push, frontier);

  // After a pause any word may have changed.
  std::uint32_t changed = resumes ? shape.words() : frontier.size();
  std::uint32_t before = 0;
  bool queued = !resumes;
  while (changed != 0 && left > 0) {
    const bool pulls = pulling_pays(shape, before, changed);
    before = changed;
    if (pulls) {
      KPERC_TRACE(flood_pulled);
      changed = sweep(batch, PullFlood{arrays}, rounds);
    } else {
      KPERC_TRACE(flood_pushed);
      if (!queued) {
        KPERC_TRACE(flood_pushed_after_pulling);
        frontier.gather(arrays.per_word, [](Change /*change*/) {});
      }
      frontier.advance(push);
      changed = frontier.size();
    }
    queued = !pulls;
    if (--left > 0 && changed != 0 && rounds.pauses()) break;
  }
  if (thread_in_grid() == 0) {
    store(arrays.progress, kRoundsLeft, left);
    store(arrays.progress, kFloodCompleted, changed == 0 ? 1 : 0);
  }
  rounds.report();
}

}  // namespace

void flood(Device& device, const Batch& batch, const LabelArrays& arrays, bool may_give_up,
           Words pivots) {
  // A sweep takes as long as the most places that any thread has. The fewest threads that keep to
  // that have the cheapest barriers, and more of a round's places see the changes of the others.
  const Shape& shape = batch.shape;
  const std::uint64_t places = shape.threads() - (batch.in_quads ? shape.words() / 4 * 3 : 0);
  const std::uint64_t resident =
      std::uint64_t{kBlockThreads} *
      device.resident_blocks(reinterpret_cast<const void*>(flood_kernel));
  launch_until_done(device, "flood", ceil_div(places, ceil_div(places, resident)), flood_kernel,
                    batch, arrays, may_give_up, pivots);
}

}  // namespace kperc::gpu
