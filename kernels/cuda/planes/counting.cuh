// Counting set bits lane by lane: in a thread's registers, then in its block, then in the grid.
#pragma once

#include "kernels/cuda/planes/place.cuh"
#include "kernels/cuda/planes/quad.cuh"

namespace kperc::gpu {

// Words are added this many at a time, which also keeps that many loads in flight.
inline constexpr std::uint32_t kAddends = 4;

// A counter for each lane, as bit planes from the lowest up. The top plane stays on once it is set.
template <std::uint32_t kPlanes, class Bits = std::uint32_t>
struct Counter {
  static constexpr std::uint32_t kTop = 1U << (kPlanes - 1);
  // From zero, this many calls of `add` cannot overflow.
  static constexpr std::uint32_t kMaxAdds = (2 * kTop - 1) / kAddends;

  KPERC_DEVICE explicit Counter(std::uint32_t start) {
    for (std::uint32_t bit = 0; bit < kPlanes; ++bit)
      plane[bit] = repeated<Bits>(0U - (start >> bit & 1U));
  }

  KPERC_DEVICE void add(const Bits (&words)[kAddends]) {
    if constexpr (kPlanes == 1) {
      plane[0] = logic<kX | kY | kZ>(logic<kX | kY | kZ>(plane[0], words[0], words[1]), words[2],
                                     words[3]);
    } else {
      static_assert(kPlanes > 2);
      const Bits twos = carry_save(plane[0], words[0], words[1]);
      Bits carry = carry_save(plane[1], twos, carry_save(plane[0], words[2], words[3]));
      for (std::uint32_t bit = 2; bit + 1 < kPlanes; ++bit) {
        const Bits next = plane[bit] & carry;
        plane[bit] = plane[bit] ^ carry;
        carry = next;
      }
      plane[kPlanes - 1] = plane[kPlanes - 1] | carry;
    }
  }

  [[nodiscard]] KPERC_DEVICE Bits top() const { return plane[kPlanes - 1]; }

  [[nodiscard]] KPERC_DEVICE std::uint32_t at_least(std::uint32_t least) const {
    std::uint32_t lanes = ~0U;
    for (std::uint32_t bit = 0; bit < kPlanes; ++bit) {
      lanes = has_bit(least, bit) ? lanes & plane[bit] : lanes | plane[bit];
    }
    return least >> kPlanes == 0 ? lanes : 0;
  }

  [[nodiscard]] KPERC_DEVICE std::uint32_t value(std::uint32_t lane) const {
    std::uint32_t sum = 0;
    for (std::uint32_t bit = 0; bit < kPlanes; ++bit) sum |= (plane[bit] >> lane & 1U) << bit;
    return sum;
  }

  Bits plane[kPlanes];

 private:
  // A full adder.
  KPERC_DEVICE static Bits carry_save(Bits& sum, Bits a, Bits b) {
    const Bits carry = logic<(kX & kY) | (kZ & (kX | kY))>(sum, a, b);
    sum = logic<kX ^ kY ^ kZ>(sum, a, b);
    return carry;
  }
};

// Wide enough for all the neighbours of any node but a hub.
using SlicedCounter = Counter<kDegreePlanes + 1>;

// A count in shared memory for every lane of one row, indexed by 32 * column in the tile + lane.
// Each column also has a word of marks. Block barriers must separate adding from taking.
class BlockTally {
 public:
  // Ends with a block barrier.
  KPERC_DEVICE explicit BlockTally(const Shape& shape) : counts_(shared_words()) {
    for (std::uint32_t at = thread_in_block(); at < shape.width() * kWordLanes;
         at += kBlockThreads) {
      store(counts_, at, 0);
    }
    if (thread_in_block() < shape.width()) store(counts_, kMarks + thread_in_block(), 0);
    sync_block();
  }

  KPERC_DEVICE void add(std::uint32_t column, const SlicedCounter& counter, std::uint32_t lanes) {
    // Each thread starts at a lane of its own, and so at a bank of its own.
    const std::uint32_t turn = thread_in_warp();
    lanes &= counter.at_least(1);
    for_each_bit(rotate(lanes, 0U - turn), [&](std::uint32_t bit) {
      const std::uint32_t lane = (bit + turn) % kWordLanes;
      atomic_add(counts_, column * kWordLanes + lane, counter.value(lane));
    });
  }

  KPERC_DEVICE void mark(std::uint32_t column, std::uint32_t lanes) {
    if (lanes != 0) atomic_or(counts_, kMarks + column, lanes);
  }

  // These two leave zero behind.
  KPERC_DEVICE std::uint32_t take_marks(std::uint32_t column) { return take(kMarks + column); }
  KPERC_DEVICE std::uint32_t take(std::uint32_t index) {
    const std::uint32_t count = load(counts_, index);
    store(counts_, index, 0);
    return count;
  }

 private:
  static constexpr std::uint32_t kMarks = kWarpThreads * kWordLanes;

  Words counts_;
};

// Calls `lanes_at(place)` once for every word, and adds one to totals[32 * column + lane] for each
// lane that it returns.
template <class LanesAt>
KPERC_DEVICE void tally_lanes(const Shape& shape, Words totals, LanesAt lanes_at) {
  constexpr std::uint32_t kStride = kAddends * kBlockThreads;
  // Emptying a thread's counter costs as much as some dozens of words.
  constexpr std::uint32_t kMinAdds = 4;
  const std::uint32_t adds = ceil_div(shape.words(), kAddends * grid_threads());
  const std::uint32_t chunk_words =
      smaller(larger(adds, kMinAdds), SlicedCounter::kMaxAdds) * kStride;
  const std::uint32_t tile_words = shape.nodes << shape.width_shift;
  const std::uint32_t chunks = ceil_div(tile_words, chunk_words);
  const std::uint32_t column = thread_in_block() & (shape.width() - 1);

  BlockTally tally(shape);
  for (std::uint32_t unit = block_in_grid(); unit < shape.tiles * chunks; unit += grid_blocks()) {
    const std::uint32_t first_column = unit / chunks << shape.width_shift;
    const std::uint32_t start = unit % chunks * chunk_words;
    const std::uint32_t end = smaller(start + chunk_words, tile_words);
    SlicedCounter counter(0);
    for (std::uint32_t at = start + thread_in_block(); at < end; at += kStride) {
      std::uint32_t words[kAddends];
      for (std::uint32_t addend = 0; addend < kAddends; ++addend) {
        const std::uint32_t node = (at + addend * kBlockThreads) >> shape.width_shift;
        words[addend] =
            node < shape.nodes ? lanes_at(place_of(shape, node, first_column + column)) : 0;
      }
      counter.add(words);
    }
    tally.add(column, counter, ~0U);
    sync_block();
    for (std::uint32_t at = thread_in_block(); at < shape.width() * kWordLanes;
         at += kBlockThreads) {
      const std::uint32_t count = tally.take(at);
      if (count != 0) atomic_add(totals, first_column * kWordLanes + at, count);
    }
    sync_block();
  }
}

}  // namespace kperc::gpu
