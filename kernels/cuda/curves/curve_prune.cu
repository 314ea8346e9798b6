// Raises each node's step until the neighbours that it needs have joined by then, or it is
// reinforced.
#include "kernels/cuda/curves/relax.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

constexpr std::uint32_t kFewKept = 3;
constexpr std::uint32_t kSomeKept = 6;
// In place of those: any need, in any layers.
constexpr std::uint32_t kAnyNeed = 0;

// The smallest steps of the neighbours, for a need of up to `kKept`.
template <std::uint32_t kKept>
struct Smallest {
  std::uint32_t own;
  // In rising order. It starts with kKept - need zeros, so that the last is the one that matters.
  std::uint32_t steps[kKept];

  KPERC_DEVICE Smallest(std::uint32_t from, const Need<>& need) : own(from) {
    for (std::uint32_t at = 0; at < kKept; ++at) {
      steps[at] = need.choose(need.fixed < kKept - at ? 0 : kStepBits,
                              need.other_k < kKept - at ? 0 : kStepBits);
    }
  }
  KPERC_DEVICE void add(std::uint32_t theirs) {
    for (std::uint32_t& kept : steps) {
      const std::uint32_t lower = earlier(kept, theirs);
      theirs ^= kept ^ lower;
      kept = lower;
    }
  }
  [[nodiscard]] KPERC_DEVICE std::uint32_t undecided() const {
    return lanes_below(own, steps[kKept - 1]);
  }
};

// For any need: how many neighbours are missing at step `probe`, and the next few to come.
struct Shortfall {
  static constexpr std::uint32_t kNext = 4;
  std::uint32_t probe;
  std::uint32_t missing[4];
  // A byte for each lane: those found since `missing` was last brought up to date.
  std::uint32_t found = 0;
  Smallest<kNext> next{0, {kNext}};

  KPERC_DEVICE Shortfall(std::uint32_t step, const Need<>& need) : probe(step | kTopBits) {
    for (std::uint32_t lane = 0; lane < 4; ++lane) missing[lane] = need.in_lane(8 * lane);
  }
  KPERC_DEVICE void add(std::uint32_t theirs) {
    const std::uint32_t there = (probe - theirs) & kTopBits;
    found += there >> 7;
    next.add(choose_bytes(there, kStepBits, theirs));
  }
  // As bytes, which stop at 127.
  [[nodiscard]] KPERC_DEVICE std::uint32_t still_missing() {
    std::uint32_t bytes = 0;
    for (std::uint32_t lane = 0; lane < 4; ++lane) {
      missing[lane] -= smaller(missing[lane], found >> 8 * lane & 0xffU);
      bytes |= smaller(missing[lane], kMostSteps) << 8 * lane;
    }
    found = 0;
    return bytes;
  }
  [[nodiscard]] KPERC_DEVICE std::uint32_t undecided() { return lanes_below(0, still_missing()); }
};

template <std::uint32_t kKept>
struct RaiseSteps {
  const CurveBatch& batch;
  // One more finds the step at which a node leaves the corona.
  std::uint32_t to_spare = 0;

  [[nodiscard]] KPERC_DEVICE Words steps() const { return batch.joins; }

  [[nodiscard]] KPERC_DEVICE std::uint32_t result(const Cell& cell, std::uint32_t own,
                                                  std::uint32_t open, Rounds& rounds) const {
    std::uint32_t raised = 0;
    if constexpr (kKept == kAnyNeed) {
      raised = raise_in_every_layer(cell, own, open, rounds);
    } else {
      raised = raise<kKept>(cell, {batch.columns.data[cell.column].rules.k}, own, open, rounds);
    }
    if ((open & lanes_below(own, raised)) == 0) return own;
    const std::uint32_t latest = batch.axis == Axis::kReinforced
                                     ? load(batch.reinforced, cell.word())
                                     : in_every_byte(batch.steps);
    return earlier(latest, raised) | (lanes_below(raised, latest) ^ kTopBits);
  }

  // A neighbour that is being raised at this moment only gets later, so none is missed.
  [[nodiscard]] KPERC_DEVICE static std::uint32_t affected(std::uint32_t theirs,
                                                           std::uint32_t changed) {
    return lanes_below(theirs, changed);
  }

  template <std::uint32_t kCount>
  [[nodiscard]] KPERC_DEVICE std::uint32_t raise(const Cell& cell, const Need<>& need,
                                                 std::uint32_t own, std::uint32_t open,
                                                 Rounds& rounds) const {
    Smallest<kCount> smallest(own, need);
    add_neighbours<kKept == kAnyNeed>(batch, steps(), cell, open, smallest, rounds);
    return later(own, smallest.steps[kCount - 1]);
  }

  // For a need too large to keep. A pass finds the step if few neighbours are missing at its probe,
  // as at the node's own step they mostly are; while many are, it bisects. Too few neighbours at a
  // step stay too few, however stale the reads.
  [[nodiscard]] KPERC_DEVICE std::uint32_t search(const Cell& cell, const Need<>& need,
                                                  std::uint32_t low, std::uint32_t open,
                                                  Rounds& rounds) const {
    constexpr std::uint32_t kMany = 4 * Shortfall::kNext;
    KPERC_TRACE(step_searched_for);
    std::uint32_t high = in_every_byte(batch.steps);
    open &= lanes_below(low, high);
    for (std::uint32_t probe = low; ballot(open != 0) != 0;) {
      Shortfall shortfall(probe, need);
      add_neighbours<true>(batch, steps(), cell, open, shortfall, rounds);
      const std::uint32_t missing = shortfall.still_missing();
      const auto missing_over = [&](std::uint32_t count) {
        return open & lanes_below(in_every_byte(count), missing);
      };
      for (std::uint32_t at = 0; at < Shortfall::kNext; ++at)
        low = choose_bytes(missing_over(at), shortfall.next.steps[at], low);
      const std::uint32_t enough = open ^ missing_over(0);
      high = choose_bytes(enough, probe, high);
      probe = choose_bytes(enough | missing_over(kMany), (low + high) >> 1 & kStepBits, low);
      open = (enough | missing_over(Shortfall::kNext)) & lanes_below(low, high);
    }
    return low;
  }

  // The warp takes the way that suits its highest need.
  [[nodiscard]] KPERC_DEVICE std::uint32_t raise_in_every_layer(Cell cell, std::uint32_t own,
                                                                std::uint32_t open,
                                                                Rounds& rounds) const {
    const CurveColumn& column = batch.columns.data[cell.column];
    const BandRules rules = column.rules;
    const FinerNeeds finer = column.finer;
    const std::uint32_t others =
        batch.others.size == 0
            ? 0
            : lanes_in_word(load(batch.others, cell.first + cell.node), thread_in_team());
#pragma unroll 1
    for (std::uint32_t layer = 0; layer < batch.graph.layers; ++layer) {
      if (batch.graph.layers > 1) {
        cell.links = links_in_layer(batch.layered, column.graph, cell.node, layer);
        if (batch.thinned) cell.links = links_below(batch.layered.rows, cell.links, rules.links);
      }
      const std::uint32_t degree = cell.links.count;
      // Any need above the degree is as good as another.
      const Need<> need{smaller(fixed_need_of(batch.layered, rules.k, finer, column.graph,
                                              cell.node, layer, degree),
                                degree + 1) +
                            to_spare,
                        smaller(finer.other_k, degree + 1) + to_spare, spread_top_bits(others)};
      const std::uint32_t most =
          larger((open & ~others) != 0 ? need.fixed : 0, (open & others) != 0 ? need.other_k : 0);
      if (ballot(most > kFewKept) != 0) {
        own = ballot(most > kSomeKept) != 0 ? search(cell, need, own, open, rounds)
                                            : raise<kSomeKept>(cell, need, own, open, rounds);
      } else if (ballot(most > 1) == 0) {
        own = raise<1>(cell, need, own, open, rounds);
      } else {
        own = ballot(most > 2) == 0 ? raise<2>(cell, need, own, open, rounds)
                                    : raise<kFewKept>(cell, need, own, open, rounds);
      }
    }
    return own;
  }
};

template <std::uint32_t kKept>
KPERC_PRUNE_KERNEL(kKept == kAnyNeed)
void prune_curve_kernel(bool /*resumes*/, CurveBatch batch) {
  Rounds rounds(batch.control);
  const RaiseSteps<kKept> rule{batch};
  Relaxation relaxation(batch, rule, rounds);
  while (relaxation.run_round() != 0 && !rounds.pauses()) {
  }
  rounds.report();
}

// A node is in the corona from the step at which it joins until it is reinforced, or has a
// neighbour to spare in every layer.
KPERC_PRUNE_KERNEL(true) void count_curve_corona_kernel(CurveBatch batch) {
  Rounds rounds(batch.control);
  const RaiseSteps<kAnyNeed> rule{batch, 1};
  for_each_in_teams(
      batch.cells(), [](std::uint32_t /*cell*/) { return true; },
      [&](std::uint32_t number, bool present) {
        const std::uint32_t word = number * kCellWords + thread_in_team();
        const std::uint32_t own = present ? load(batch.joins, word) : ~0U;
        const std::uint32_t open = ~own & kTopBits;
        const Cell cell = cell_of(batch, number, ballot(open != 0));
        const std::uint32_t leaves = rule.result(cell, own & kStepBits, open, rounds);
        if (present) store(batch.connects, word, choose_bytes(open, leaves, own));
      });
}

}  // namespace

void prune_curve(Device& device, const CurveBatch& batch, std::uint32_t top_k) {
  const auto kernel = batch.general || top_k > kSomeKept ? prune_curve_kernel<kAnyNeed>
                      : top_k > kFewKept                 ? prune_curve_kernel<kSomeKept>
                                                         : prune_curve_kernel<kFewKept>;
  launch_until_done(device, "prune", batch.cells(), kernel, batch);
}

void count_curve_corona(Device& device, const CurveBatch& batch) {
  launch(device, "count", {.threads = batch.cells(), .cooperative = true},
         count_curve_corona_kernel, batch);
  count_curve(device, batch, kCorona);
}

}  // namespace kperc::gpu
