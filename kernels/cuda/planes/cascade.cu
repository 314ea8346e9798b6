// Pruning in synchronous rounds, for the duration and the cascade. As in `frontier`, sweeps give
// way to counters, but no removal counts before its round has ended.
#include "kernels/cuda/planes/measures.hpp"
#include "kernels/cuda/planes/pruning.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// What a round causes is kept apart from what it has yet to take.
struct RoundEntries : WordEntries {
  Words caused;

  [[nodiscard]] KPERC_DEVICE bool admit(Change change) const {
    return WordEntries{caused}.admit(change);
  }
  KPERC_DEVICE void end_round() { *this = {{caused}, pending}; }
};

struct RoundArrays {
  // For each lane, its live nodes, and what it loses in an even round and in an odd one.
  Words live;
  Words lost;
  SlicedSlack slack;
  RoundEntries entries;
  Queues queues;

  static RoundArrays carve(Arena& arena, const Shape& shape) {
    const std::uint32_t words = shape.words();
    return {arena.take(shape.lanes()),
            arena.take(2 * shape.lanes()),
            SlicedSlack::carve(arena, shape),
            {{arena.take(words)}, arena.take(words)},
            {arena.take(words), arena.take(words)}};
  }
};

struct Census {
  const Batch& batch;
  const RoundArrays& arrays;
  const CascadeLog& log;
  std::uint32_t round;

  [[nodiscard]] KPERC_DEVICE Words lost() const {
    return arrays.lost.slice(round % 2 * batch.shape.lanes(), batch.shape.lanes());
  }

  KPERC_DEVICE void note(std::uint32_t column, std::uint32_t lanes) const {
    for_each_bit(lanes,
                 [&](std::uint32_t lane) { atomic_add(lost(), column * kWordLanes + lane, 1); });
  }

  // After the round's barrier. Returns whether the log is full. Round 0 has counted who is left.
  KPERC_DEVICE bool end_round() {
    for_each_index(batch.shape.lanes(), [&](std::uint32_t lane) {
      const std::uint32_t counted = load(lost(), lane);
      if (counted == 0 && round != 0) return;
      const std::uint32_t column = lane / kWordLanes;
      if (round == 0 && draws_of_lane(batch, column, lane % kWordLanes).lanes == 0) return;
      const Wide before = round == 0 ? batch.shape.nodes : load(arrays.live, lane);
      const Wide after = round == 0 ? counted : before - counted;
      store(lost(), lane, 0);
      store(arrays.live, lane, static_cast<std::uint32_t>(after));
      store(batch.tally(kDuration), lane, round);
      if (log.rounds == 0 || before == after) return;
      const std::uint32_t entry =
          batch.shape.entry(column, lane % kWordLanes >> batch.shape.band_shift);
      const std::uint32_t at = ((round - log.first) * batch.shape.entries() + entry) * kLosses;
      const Wide squares = before * before - after * after;
      atomic_add(log.losses, at + kLostNodes, before - after);
      atomic_add(log.losses, at + kLosingLanes, Wide{1});
      atomic_add(log.losses, at + kLowSquares, squares & 0xffffffffU);
      if (squares >> 32 != 0) atomic_add(log.losses, at + kHighSquares, squares >> 32);
    });
    return ++round - log.first == log.rounds;
  }
};

struct LoseNextRound : LoseNeighbour<true, SlicedSlack> {
  static constexpr bool kFollowsChains = false;
  const Census& census;

  [[nodiscard]] KPERC_DEVICE std::uint32_t reach(Place place, std::uint32_t lanes,
                                                 std::uint32_t entry) const {
    const std::uint32_t removed = LoseNeighbour::reach(place, lanes, entry);
    census.note(place.column, removed);
    return removed;
  }
};

// These two return whether the launch is over, or false to hand over to the other.
KPERC_DEVICE bool rounds_by_sweeps(const Batch& batch, Words doomed, Census& census,
                                   Rounds& rounds) {
  while (true) {
    // Round 0 counts the living.
    std::uint32_t changed = ~0U;
    if (census.round != 0) changed = sweep(batch, Doom<true>{{batch}, doomed}, rounds);
    if (changed == 0) return true;
    tally_lanes(batch.shape, census.lost(), [&](Place place) {
      const std::uint32_t lanes = load(census.round == 0 ? batch.alive : doomed, place.word);
      if (census.round != 0 && lanes != 0) remove_doomed(batch, {place.word, lanes});
      return lanes;
    });
    sync_grid();
    if (census.end_round() || (census.round > 1 && rounds.pauses())) return true;
    if (changed <= break_even_words(batch.shape) || !sweeps_pay(batch.shape)) return false;
  }
}

KPERC_DEVICE bool rounds_by_counters(const Batch& batch, const RoundArrays& arrays, Census& census,
                                     Rounds& rounds) {
  const Words doomed = arrays.entries.caused;
  for_each_index(batch.shape.words(),
                 [&](std::uint32_t word) { store(arrays.entries.pending, word, 0); });
  if (sweep(batch, CountSlack<true, SlicedSlack>{{{batch}, doomed}, arrays.slack}, rounds) == 0)
    return true;
  Frontier<RoundEntries> frontier(batch, arrays.entries, arrays.queues, rounds);
  frontier.gather(doomed, [&](Change change) {
    remove_doomed(batch, change);
    census.note(place_of(batch.shape, change.word).column, change.lanes);
  });
  while (frontier.size() != 0) {
    if (census.end_round() || rounds.pauses()) return true;
    if (frontier.size() > avalanche_words(batch.shape)) return false;
    KPERC_TRACE(round_by_counters);
    frontier.advance(LoseNextRound{{batch, arrays.slack}, census});
  }
  return true;
}

KPERC_PRUNE_KERNEL(true)
void cascade_kernel(bool resumes, Batch batch, RoundArrays arrays, CascadeLog log) {
  Census census{batch, arrays, log, resumes ? load(log.count, 0) : log.first};
  Rounds rounds(batch.control);
  while (!rounds_by_sweeps(batch, arrays.entries.caused, census, rounds) &&
         !rounds_by_counters(batch, arrays, census, rounds)) {
  }
  if (thread_in_grid() == 0) store(log.count, 0, census.round);
  rounds.report();
}

}  // namespace

void prune_in_rounds(Device& device, const Batch& batch, const CascadeLog& log, Arena scratch) {
  const RoundArrays arrays = RoundArrays::carve(scratch, batch.shape);
  device.zero(arrays.lost);
  device.zero(log.losses);
  launch_until_done(device, "prune", batch.shape.threads(), cascade_kernel, batch, arrays, log);
}

std::uint64_t round_scratch_words(const Shape& shape) { return scratch_words<RoundArrays>(shape); }

}  // namespace kperc::gpu
