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

// Swaps the bits of `high` that are in `mask` with those of `low` that lie `shift` above it.
KPERC_DEVICE void swap_bits(std::uint32_t& low, std::uint32_t& high, std::uint32_t shift,
                            std::uint32_t mask) {
  constexpr std::uint32_t kChoose = (kX & kZ) | (kY & ~kZ);
  const std::uint32_t lowered = low >> shift;
  low = logic<kChoose>(low, high << shift, mask);
  high = logic<kChoose>(lowered, high, mask);
}

// Transposes each square of `kSide` bits by `kSide` words.
template <std::uint32_t kSide>
KPERC_DEVICE void transpose_words(std::uint32_t (&words)[kSide]) {
#pragma unroll
  for (std::uint32_t side = kSide / 2; side > 0; side /= 2) {
#pragma unroll
    for (std::uint32_t row = 0; row < kSide; ++row) {
      if ((row & side) == 0)
        swap_bits(words[row], words[row + side], side, ~0U / ((1U << side) + 1));
    }
  }
}

// The whole block calls this with a counter each, for column `thread_in_block() % width`.
// Transposed, word j of a counter has the counts of lanes j, j + 8, j + 16 and j + 24 as its bytes.
KPERC_DEVICE void add_counters(SlicedCounter& counter, std::uint32_t width, Words totals) {
  constexpr std::uint32_t kWords = kDegreePlanes + 1;
  constexpr std::uint32_t kWarpSums = kWarpThreads / kWords;
  constexpr std::uint32_t kEvenBytes = 0x00ff00ffU;
  // The padding gives each thread of a warp a bank of its own.
  __shared__ std::uint32_t bytes[kWords][kBlockThreads + kWarpSums];
  transpose_words(counter.plane);
  for (std::uint32_t word = 0; word < kWords; ++word)
    bytes[word][thread_in_block()] = counter.plane[word];
  sync_block();
  const std::uint32_t sums = larger(width, kWarpSums);
  const std::uint32_t word = thread_in_block() % kWords;
  const std::uint32_t first = thread_in_block() / kWords;
  if (first < sums) {
    std::uint32_t even = 0;
    std::uint32_t odd = 0;
#pragma unroll 1
    for (std::uint32_t group = first; group < kBlockThreads; group += kBlockWarps * sums) {
      for (std::uint32_t at = 0; at < kBlockWarps; ++at) {
        even += bytes[word][group + at * sums] & kEvenBytes;
        odd += bytes[word][group + at * sums] >> 8 & kEvenBytes;
      }
    }
    const std::uint32_t counts[] = {even & 0xffffU, odd & 0xffffU, even >> 16, odd >> 16};
    const Words lanes = totals.slice((first & (width - 1)) * kWordLanes + word, kWordLanes);
    for (std::uint32_t at = 0; at < 4; ++at) {
      if (counts[at] != 0) atomic_add(lanes, at * kWords, counts[at]);
    }
  }
  sync_block();
}

// Calls `lanes_at(place)` once for every word, and adds one to totals[32 * column + lane] for each
// lane that it returns.
template <class LanesAt>
KPERC_DEVICE void tally_lanes(const Shape& shape, Words totals, LanesAt lanes_at) {
  constexpr std::uint32_t kStride = kAddends * kBlockThreads;
  // Emptying a thread's counter costs as much as a dozen words.
  constexpr std::uint32_t kMinAdds = 4;
  const std::uint32_t adds = ceil_div(shape.words(), kAddends * grid_threads());
  const std::uint32_t chunk_words =
      smaller(larger(adds, kMinAdds), SlicedCounter::kMaxAdds) * kStride;
  const std::uint32_t tile_words = shape.nodes << shape.width_shift;
  const std::uint32_t chunks = ceil_div(tile_words, chunk_words);

  for (std::uint32_t unit = block_in_grid(); unit < shape.tiles * chunks; unit += grid_blocks()) {
    const std::uint32_t tile = unit / chunks;
    const std::uint32_t first_column = tile << shape.width_shift;
    const std::uint32_t column = first_column + (thread_in_block() & (shape.width() - 1));
    const std::uint32_t start = (unit - tile * chunks) * chunk_words;
    const std::uint32_t end = smaller(start + chunk_words, tile_words);
    SlicedCounter counter(0);
    for (std::uint32_t first = start + thread_in_block(); first < end; first += kStride) {
      std::uint32_t words[kAddends];
      for (std::uint32_t addend = 0; addend < kAddends; ++addend) {
        const std::uint32_t at = first + addend * kBlockThreads;
        words[addend] =
            at < end ? lanes_at(Place{tile * tile_words + at, at >> shape.width_shift, column}) : 0;
      }
      counter.add(words);
    }
    add_counters(counter, shape.width(), totals.slice(first_column * kWordLanes, 0));
  }
}

}  // namespace kperc::gpu
