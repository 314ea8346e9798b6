#include "kernels/cpu/simd/draws.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/simd/draws.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/cpu/simd/words-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace kperc::cpu::HWY_NAMESPACE {

using Tag = hn::CappedTag<Word, kMaxWords>;
using Vector = hn::Vec<Tag>;
constexpr std::size_t kVectorWords = hn::MaxLanes(Tag());

// Only even elements count in these, so a vector of counters goes through Philox in two halves.
struct Product {
  Vector high, low;
};

#if HWY_TARGET == HWY_SCALAR
constexpr int kHalves = 1;
HWY_INLINE Product multiply(Vector value, Word factor) {
  const std::uint64_t product = std::uint64_t{hn::GetLane(value)} * factor;
  return {hn::Set(Tag(), static_cast<Word>(product >> 32)),
          hn::Set(Tag(), static_cast<Word>(product))};
}
HWY_INLINE Vector odd_half(Vector whole) { return whole; }
HWY_INLINE Vector join(Vector even, Vector /*odd*/) { return even; }
#else
constexpr int kHalves = 2;
HWY_INLINE Vector odd_half(Vector whole) { return hn::Reverse2(Tag(), whole); }
HWY_INLINE Product multiply(Vector value, Word factor) {
  const Vector product = hn::BitCast(Tag(), hn::MulEven(value, hn::Set(Tag(), factor)));
  return {odd_half(product), product};
}
HWY_INLINE Vector join(Vector even, Vector odd) { return hn::OddEven(odd_half(odd), even); }
#endif

template <unsigned kRoundsDone>
HWY_INLINE void finish_block(const Draws& draws, Vector (&counter)[kHalves][kBlockPlanes],
                             Vector* planes) {
#pragma GCC unroll 8
  for (unsigned round = kRoundsDone; round < kPhiloxRounds; ++round) {
    for (Vector* const c : counter) {
      const Product left = multiply(c[0], PHILOX_M4x32_0);
      const Product right = multiply(c[2], PHILOX_M4x32_1);
      c[0] = hn::Xor3(right.high, c[1], hn::Set(Tag(), draws.keys[round][0]));
      c[1] = right.low;
      c[2] = hn::Xor3(left.high, c[3], hn::Set(Tag(), draws.keys[round][1]));
      c[3] = left.low;
    }
  }
  for (unsigned plane = 0; plane < kBlockPlanes; ++plane) {
    planes[plane] = join(counter[0][plane], counter[kHalves - 1][plane]);
  }
}

// Philox for any nodes, and any words of the batch.
HWY_INLINE void scattered_planes(const Draws& draws, Vector nodes, Vector words, unsigned block,
                                 Vector* planes) {
  const Tag d;
  const Vector index = hn::Add(words, hn::Set(d, static_cast<Word>(draws.first_index)));
  const Vector tag = hn::Sub(hn::Set(d, draws.tag | counter_tag(Purpose{}, 0, block)),
                             hn::VecFromMask(d, hn::Lt(index, words)));
  const Vector whole[] = {index, nodes, hn::Set(d, draws.instance), tag};
  Vector counter[kHalves][kBlockPlanes];
  for (unsigned at = 0; at < kBlockPlanes; ++at) {
    counter[0][at] = whole[at];
    counter[kHalves - 1][at] = odd_half(whole[at]);
  }
  finish_block<0>(draws, counter, planes);
}

// Philox for a vector of (node, word) pairs, whose words start at `first` in the batch.
class NodeDraws {
 public:
  HWY_INLINE NodeDraws(const Draws& draws, Vector nodes, std::size_t first)
      : draws_(draws), first_(first) {
    const Vector mixed = hn::Xor(nodes, hn::Set(Tag(), draws.into_node));
    for (int half = 0; half < kHalves; ++half) {
      const Product second = multiply(half == 0 ? mixed : odd_half(mixed), PHILOX_M4x32_0);
      second_low_[half] = second.low;
      const Product third =
          multiply(hn::Xor(second.high, load(draws.into_second_round, half)), PHILOX_M4x32_1);
      third_high_[half] = third.high;
      third_low_[half] = third.low;
    }
  }

  HWY_INLINE void planes_of(unsigned block, Vector* planes) const {
    const Draws::Block& known = draws_.blocks[block];
    Vector counter[kHalves][kBlockPlanes];
    for (int half = 0; half < kHalves; ++half) {
      Vector* const c = counter[half];
      c[0] = hn::Xor(third_high_[half], load(known.into_first, half));
      c[1] = third_low_[half];
      c[2] = hn::Xor(second_low_[half], load(known.into_third, half));
      c[3] = load(known.fourth, half);
    }
    finish_block<3>(draws_, counter, planes);
  }

 private:
  [[nodiscard]] HWY_INLINE Vector load(const Draws::PerWord& values, int half) const {
    return hn::Load(Tag(), values.half[half] + first_);
  }

  const Draws& draws_;
  std::size_t first_;
  Vector second_low_[kHalves];
  // Not a `Product`, whose implicit constructor GCC would compile without NEON.
  Vector third_high_[kHalves];
  Vector third_low_[kHalves];
};

// Compares draws with a threshold, a block of planes at a time from the top.
class Threshold {
 public:
  HWY_INLINE explicit Threshold(Word value)
      : blocks_(kDrawBlocks - std::countr_zero(value) / kBlockPlanes) {
    for (unsigned plane = 0; plane < 32; ++plane)
      planes_[plane] = 0U - (value >> (31 - plane) & 1U);
  }

  // A draw that still ties where the threshold has only zeros left is not below it.
  [[nodiscard]] HWY_INLINE unsigned blocks() const { return blocks_; }

  HWY_INLINE void compare(unsigned block, const Vector* drawn, Vector& tied, Vector& below) const {
    for (unsigned plane = 0; plane < kBlockPlanes; ++plane) {
      const Vector bit = hn::Set(Tag(), planes_[block * kBlockPlanes + plane]);
      const Vector settled = hn::And(tied, hn::Xor(drawn[plane], bit));
      below = hn::OrAnd(below, settled, bit);
      tied = hn::Xor(tied, settled);
    }
  }

 private:
  unsigned blocks_;
  Word planes_[32];
};

#if HWY_TARGET != HWY_AVX3
// For each mask, its set elements in order. Highway 1.0's CompressStore has such a table too, but
// GCC copies that one to the stack in every call.
alignas(64) constexpr auto kKeptElements = [] {
  std::array<std::array<std::int32_t, kVectorWords>, 1U << kVectorWords> table{};
  for (unsigned mask = 0; mask < table.size(); ++mask) {
    for (unsigned rest = mask, at = 0; rest != 0; rest &= rest - 1) {
      table[mask][at++] = std::countr_zero(rest);
    }
  }
  return table;
}();
#endif

// The few words that still have a tied lane, packed so that no vector is drawn for one of them.
struct Ties {
  static constexpr std::size_t kRoom = 2048;

  HWY_INLINE std::size_t put(std::size_t count, Vector places, Vector tied) {
    const auto kept = hn::Ne(tied, hn::Zero(Tag()));
#if HWY_TARGET == HWY_AVX3
    hn::CompressStore(places, kept, Tag(), place + count);
    return count + hn::CompressStore(tied, kept, Tag(), lanes + count);
#else
    std::uint8_t mask[8];
    hn::StoreMaskBits(Tag(), kept, mask);
    const auto order = hn::SetTableIndices(Tag(), kKeptElements[mask[0]].data());
    hn::StoreU(hn::TableLookupLanes(places, order), Tag(), place + count);
    hn::StoreU(hn::TableLookupLanes(tied, order), Tag(), lanes + count);
    return count + hwy::PopCount(mask[0]);
#endif
  }

  Word place[kRoom + kVectorWords];
  Word lanes[kRoom + kVectorWords];
};

// Places count words from `picked`, and from the first word of original[0].
HWY_NOINLINE void settle_ties(const Draws& draws, const NodeId* original,
                              const Threshold& threshold, unsigned block, Ties& ties,
                              std::size_t count, Word* picked) {
  const Tag d;
  const int shift = std::countr_zero(draws.words);
  alignas(64) Word nodes[Ties::kRoom + kVectorWords];
  alignas(64) Word places[Ties::kRoom + kVectorWords];
  for (; block < threshold.blocks() && count > 0; ++block) {
    hn::StoreU(hn::Zero(d), d, ties.place + count);
    hn::StoreU(hn::Zero(d), d, ties.lanes + count);
    for (std::size_t at = 0; at < count + kVectorWords; ++at) {
      places[at] = ties.place[at];
      nodes[at] = original[places[at] >> shift];
    }
    Word* const found = nodes;
    std::size_t left = 0;
    for (std::size_t at = 0; at < count; at += kVectorWords) {
      const Vector place = hn::Load(d, places + at);
      Vector planes[kBlockPlanes];
      scattered_planes(draws, hn::Load(d, nodes + at), hn::And(place, hn::Set(d, draws.words - 1)),
                       block, planes);
      Vector tied = hn::LoadU(d, ties.lanes + at);
      Vector below = hn::Zero(d);
      threshold.compare(block, planes, tied, below);
      hn::Store(below, d, found + at);
      left = ties.put(left, place, tied);
    }
    for (std::size_t at = 0; at < count; ++at) picked[places[at]] |= found[at];
    count = left;
  }
}

// Draws `kBlocks` blocks for every word, and further ones only for ties.
template <unsigned kBlocks>
HWY_NOINLINE void pick_with_blocks(const Draws& draws, const NodeId* original, NodeRange range,
                                   const Picking& picking, const Threshold& threshold) {
  const Tag d;
  const int shift = std::countr_zero(draws.words);
  const auto node_of_element = hn::IndicesFromVec(d, hn::ShiftRightSame(hn::Iota(d, 0), shift));
  alignas(64) Word lanes[kMaxWords];
  for (unsigned word = 0; word < kMaxWords; ++word) {
    lanes[word] = picking.lanes.words[word & (draws.words - 1)];
  }
  const Vector certain = hn::Set(d, picking.threshold >= kCertain ? ~0U : 0U);
  const Word* const among = picking.among;
  const Word* const exempt = picking.exempt;
  Word* const picked = picking.picked;

  Ties ties;
  for (std::size_t start = range.begin << shift; start < range.end << shift; start += Ties::kRoom) {
    const std::size_t end = std::min(start + Ties::kRoom, range.end << shift);
    std::size_t count = 0;
    Vector places = hn::Iota(d, 0);
    for (std::size_t at = start; at < end; at += kVectorWords) {
      const std::size_t first = at % kMaxWords;
      Vector tied = hn::Load(d, among != nullptr ? among + at : lanes + first);
      Vector below =
          hn::And(tied, exempt != nullptr ? hn::Or(certain, hn::Load(d, exempt + at)) : certain);
      tied = hn::AndNot(below, tied);
      if constexpr (kBlocks > 0) {
        const NodeDraws node_draws(
            draws, hn::TableLookupLanes(hn::LoadU(d, original + (at >> shift)), node_of_element),
            first);
#pragma GCC unroll 2
        for (unsigned block = 0; block < kBlocks; ++block) {
          Vector planes[kBlockPlanes];
          node_draws.planes_of(block, planes);
          threshold.compare(block, planes, tied, below);
        }
      }
      hn::Store(below, d, picked + at);
      count = ties.put(count, places, tied);
      places = hn::Add(places, hn::Set(d, kVectorWords));
    }
    settle_ties(draws, original + (start >> shift), threshold, kBlocks, ties, count,
                picked + start);
  }
}

void pick_below(const Draws& draws, const NodeId* original, NodeRange range,
                const Picking& picking) {
  const Threshold threshold(static_cast<Word>(picking.threshold));
  // A block settles 15 lanes in 16, and costs a tie about twice what it costs a word in place.
  const double open_in_word = picking.share * kWordLanes;
  const unsigned blocks = std::min(threshold.blocks(), open_in_word > 10    ? 2U
                                                       : open_in_word > 0.6 ? 1U
                                                                            : 0U);
  if (blocks == 2) return pick_with_blocks<2>(draws, original, range, picking, threshold);
  if (blocks == 1) return pick_with_blocks<1>(draws, original, range, picking, threshold);
  pick_with_blocks<0>(draws, original, range, picking, threshold);
}

void draw_prefixes(const Draws& draws, const NodeId* original, NodeRange range, unsigned first_pair,
                   std::span<Word* const> pairs) {
  constexpr unsigned kBits = 16;
  const Tag d;
  for (std::size_t node = range.begin; node < range.end; node += kVectorWords) {
    const NodeDraws node_draws(draws, hn::Load(d, original + node), 0);
    Vector rows[kBits];
    for (unsigned block = 0; block < kBits / kBlockPlanes; ++block) {
      Vector planes[kBlockPlanes];
      node_draws.planes_of(block, planes);
      for (unsigned plane = 0; plane < kBlockPlanes; ++plane) {
        rows[kBits - 1 - block * kBlockPlanes - plane] = planes[plane];
      }
    }
    transpose_bits<kBits>(d, rows);
    for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
      hn::Store(rows[first_pair + pair], d, pairs[pair] + node);
    }
  }
}

void draw_lane(const Draws& draws, unsigned lane, std::span<const NodeId> nodes, unsigned blocks,
               Word* values) {
  const Tag d;
  for (std::size_t at = 0; at < nodes.size(); at += kVectorWords) {
    const NodeDraws node_draws(draws, hn::LoadU(d, nodes.data() + at), 0);
    Vector value = hn::Zero(d);
    for (unsigned block = 0; block < blocks; ++block) {
      Vector planes[kBlockPlanes];
      node_draws.planes_of(block, planes);
      for (const Vector plane : planes) {
        value = hn::OrAnd(hn::Add(value, value), hn::ShiftRightSame(plane, static_cast<int>(lane)),
                          hn::Set(d, 1U));
      }
    }
    hn::StoreU(value, d, values + at);
  }
}

void draw_sequence(const Draws& draws, std::uint32_t first_block, std::span<Word> words) {
  const Tag d;
  Vector indices = hn::Iota(d, first_block);
  for (std::size_t block = 0; block < words.size() / kBlockPlanes; block += kVectorWords) {
    Vector planes[kBlockPlanes];
    scattered_planes(draws, hn::Zero(d), indices, 0, planes);
    indices = hn::Add(indices, hn::Set(d, kVectorWords));
    hn::StoreInterleaved4(planes[0], planes[1], planes[2], planes[3], d,
                          &words[block * kBlockPlanes]);
  }
}

}  // namespace kperc::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kperc::cpu {

Draws::Draws(Stream stream, Purpose purpose, std::uint64_t first_word, unsigned word_count)
    : words(word_count),
      first_index(first_word),
      instance(stream.instance),
      tag(counter_tag(purpose, first_word, 0)) {
  for (unsigned round = 0; round < kPhiloxRounds; ++round) {
    keys[round][0] = static_cast<Word>(stream.seed) + round * PHILOX_W32_0;
    keys[round][1] = static_cast<Word>(stream.seed >> 32) + round * PHILOX_W32_1;
  }
  Word instance_high = 0;
  const Word instance_low = mulhilo32(PHILOX_M4x32_1, stream.instance, &instance_high);
  into_node = instance_high ^ keys[0][0];
  for (unsigned word = 0; word < kMaxWords; ++word) {
    const auto set = [word](PerWord& values, Word value) {
      values.half[0][word] = values.half[1][word ^ 1] = value;
    };
    const std::uint64_t index = first_word + (word & (words - 1));
    Word first_high = 0;
    set(into_second_round,
        mulhilo32(PHILOX_M4x32_0, static_cast<Word>(index), &first_high) ^ keys[1][1]);
    for (unsigned block = 0; block < kDrawBlocks; ++block) {
      const Word tagged = first_high ^ counter_tag(purpose, index, block) ^ keys[0][1];
      Word second_high = 0;
      set(blocks[block].into_first, mulhilo32(PHILOX_M4x32_1, tagged, &second_high) ^ keys[2][0]);
      Word third_high = 0;
      set(blocks[block].fourth,
          mulhilo32(PHILOX_M4x32_0, second_high ^ instance_low ^ keys[1][0], &third_high));
      set(blocks[block].into_third, third_high ^ keys[2][1]);
    }
  }
}

HWY_EXPORT(pick_below);
void pick_below(const Draws& draws, const NodeId* original, NodeRange range,
                const Picking& picking) {
  HWY_DYNAMIC_DISPATCH(pick_below)(draws, original, range, picking);
}

HWY_EXPORT(draw_prefixes);
void draw_prefixes(const Draws& draws, const NodeId* original, NodeRange range, unsigned first_pair,
                   std::span<Word* const> pairs) {
  HWY_DYNAMIC_DISPATCH(draw_prefixes)(draws, original, range, first_pair, pairs);
}

HWY_EXPORT(draw_lane);
void draw_lane(const Draws& draws, unsigned lane, std::span<const NodeId> nodes, unsigned blocks,
               Word* values) {
  HWY_DYNAMIC_DISPATCH(draw_lane)(draws, lane, nodes, blocks, values);
}

HWY_EXPORT(draw_sequence);
void draw_sequence(const Draws& draws, std::uint32_t first_block, std::span<Word> words) {
  HWY_DYNAMIC_DISPATCH(draw_sequence)(draws, first_block, words);
}

}  // namespace kperc::cpu
#endif
