// Exact sampling by bit-sliced radix selection, with no sort. A node's key is its draw followed by
// its number. Going down the key's bits, each lane picks the undecided nodes whose bit is zero if
// it can take them all, and otherwise drops the others; about log2(N) bits settle it.
#include "kernels/cuda/planes/counting.cuh"
#include "kernels/cuda/planes/sample.hpp"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/rounds.cuh"

namespace kperc::gpu {
namespace {

struct Selection {
  const Batch& batch;
  const SelectionArrays& arrays;
  Stream stream;
  Purpose purpose;
  Words picked;
  // The first lane of each band.
  std::uint32_t band_starts;

  // Picking none or all needs no draws, so those lanes start as finished.
  KPERC_DEVICE void start_columns() const {
    for_each_column(batch.shape, [&](std::uint32_t column, std::uint32_t lane) {
      const BandDraws band = draws_of_lane(batch, column, thread_in_warp());
      const std::uint64_t level = band.level(purpose);
      const bool all = level >= batch.shape.nodes;
      publish(column, lane, all, all ? 0 : static_cast<std::uint32_t>(level));
    });
  }

  // The whole warp calls this with its lanes' decisions. Returns the lanes that are not finished.
  KPERC_DEVICE std::uint32_t publish(std::uint32_t column, std::uint32_t lane, bool takes,
                                     std::uint32_t missing) const {
    store(arrays.missing, lane, missing);
    store(arrays.zero_counts, lane, 0);
    const std::uint32_t taking = ballot(takes);
    const std::uint32_t active = ballot(missing != 0);
    if (thread_in_warp() == 0) {
      store(arrays.taking, column, taking);
      store(arrays.active, column, active);
    }
    return active;
  }

  // Bit number `depth` of the key, from the top, in every lane.
  [[nodiscard]] KPERC_DEVICE std::uint32_t key_plane(Place place, const BandDraws& band,
                                                     std::uint32_t depth) const {
    constexpr std::uint32_t kDrawBits = kDrawBlocks * kBlockPlanes;
    const std::uint32_t node = original_node(batch, place);
    if (depth >= kDrawBits) {
      KPERC_TRACE(tied_draws_ordered_by_node);
      return 0U - (node >> (2 * kDrawBits - 1 - depth) & 1U);
    }
    const RandomBlock planes = random_block(stream_of(batch, stream, place.column), purpose, node,
                                            band.index, depth / kBlockPlanes);
    // Indexing by a variable would move the block from registers to local memory.
    const std::uint32_t even = has_bit(depth, 1) ? planes.word[2] : planes.word[0];
    const std::uint32_t odd = has_bit(depth, 1) ? planes.word[3] : planes.word[1];
    const std::uint32_t plane =
        ((has_bit(depth, 0) ? odd : even) & band.lanes) >> lowest_bit(band.lanes);
    // Every band of a column has the same realizations.
    return plane * band_starts;
  }

  struct Word {
    std::uint32_t picked = 0;
    std::uint32_t undecided = 0;
  };

  // Applies the last decision to a word that had `lanes` undecided.
  [[nodiscard]] KPERC_DEVICE Word narrow(Place place, std::uint32_t lanes) const {
    const std::uint32_t zeros = load(picked, place.word);
    const std::uint32_t taking = load(arrays.taking, place.column);
    return {zeros & (taking | ~lanes),
            lanes & (zeros ^ taking) & load(arrays.active, place.column)};
  }

  KPERC_DEVICE void count_zeros(std::uint32_t depth) const {
    DrawsCache draws(batch);
    tally_lanes(batch.shape, arrays.zero_counts, [&](Place place) {
      Word word;
      if (depth == 0) {
        word = {load(arrays.taking, place.column), load(arrays.active, place.column)};
      } else {
        const std::uint32_t lanes = load(arrays.undecided, place.word);
        if (lanes == 0) return lanes;
        word = narrow(place, lanes);
      }
      const std::uint32_t zeros =
          word.undecided == 0 ? 0 : word.undecided & ~key_plane(place, draws.at(place, 0), depth);
      store(picked, place.word, word.picked | zeros);
      store(arrays.undecided, place.word, word.undecided);
      return zeros;
    });
  }

  // A lane always has more nodes undecided than missing, so the last bit leaves none missing.
  KPERC_DEVICE void decide(const Rounds& rounds) const {
    for_each_column(batch.shape, [&](std::uint32_t column, std::uint32_t lane) {
      const std::uint32_t zeros = load(arrays.zero_counts, lane);
      const std::uint32_t missing = load(arrays.missing, lane);
      const bool takes = zeros <= missing;
      const std::uint32_t active = publish(column, lane, takes, takes ? missing - zeros : missing);
      if (active != 0 && thread_in_warp() == 0) atomic_add(rounds.counters(), Rounds::kFirst, 1);
    });
  }
};

KPERC_KERNEL void select_kernel(Batch batch, SelectionArrays arrays, Stream stream, Purpose purpose,
                                Words picked, std::uint32_t band_starts) {
  const Selection selection{batch, arrays, stream, purpose, picked, band_starts};
  selection.start_columns();
  Rounds rounds(batch.control);
  std::uint32_t depth = 0;
  do {
    selection.count_zeros(depth++);
    sync_grid();
    selection.decide(rounds);
  } while (rounds.finish().first != 0);
  for_each_place(batch.shape, [&](Place place) {
    const std::uint32_t lanes = load(arrays.undecided, place.word);
    if (lanes != 0) store(picked, place.word, selection.narrow(place, lanes).picked);
  });
}

}  // namespace

void select_exactly(Device& device, const Batch& batch, Stream stream, Purpose purpose,
                    const SelectionArrays& arrays, Words picked) {
  launch(device, "select", {.threads = batch.shape.words(), .cooperative = true}, select_kernel,
         batch, arrays, stream, purpose, picked, batch.shape.band_starts());
}

}  // namespace kperc::gpu
