#include "kernels/cpu/simd/planes.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <string_view>

#include "kernels/cpu/simd/targets.hpp"
#include "kperc/error.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/simd/planes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/cpu/simd/words-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace kperc::cpu::HWY_NAMESPACE {

std::int64_t target_in_use() { return HWY_TARGET; }

// Adds 2^kDigit inputs, `kMaxWords` apart, into the lower digits by carry-save adders, and returns
// what carries out of them.
template <int kDigit, class D>
HWY_INLINE hn::Vec<D> add_inputs(D d, const Word* inputs, hn::Vec<D>* digits) {
  if constexpr (kDigit == 0) {
    return hn::Load(d, inputs);
  } else {
    const auto left = add_inputs<kDigit - 1>(d, inputs, digits);
    const auto right = add_inputs<kDigit - 1>(d, inputs + (kMaxWords << (kDigit - 1)), digits);
    const auto sum = digits[kDigit - 1];
    digits[kDigit - 1] = hn::Xor3(sum, left, right);
    return hn::OrAnd(hn::And(left, right), hn::Or(left, right), sum);
  }
}

// Narrow planes are counted as if they were 16 words wide, and folded at the end.
void count_lanes(const Word* plane, unsigned words, NodeRange range, LaneCounts& counts) {
  constexpr int kTreeDigits = 4;
  constexpr std::size_t kTreeWords = std::size_t{kMaxWords} << kTreeDigits;
  const hn::CappedTag<Word, kMaxWords> d;
  const std::size_t size = (range.end - range.begin) * words;
  const int digit_count = std::max<int>(kTreeDigits, std::bit_width(size / kMaxWords));
  for (std::size_t first = 0; first < kMaxWords; first += hn::Lanes(d)) {
    const Word* const inputs = plane + range.begin * words + first;
    hn::Vec<decltype(d)> digits[32];
    std::fill_n(digits, digit_count, hn::Zero(d));
    const auto carry_into = [&](int digit, auto carry) HWY_ATTR {
      for (; digit < digit_count; ++digit) {
        const auto sum = digits[digit];
        digits[digit] = hn::Xor(sum, carry);
        carry = hn::And(sum, carry);
      }
    };
    std::size_t at = 0;
    for (; at + kTreeWords <= size; at += kTreeWords) {
      carry_into(kTreeDigits, add_inputs<kTreeDigits>(d, inputs + at, digits));
    }
    for (; at < size; at += kMaxWords) carry_into(0, hn::Load(d, inputs + at));

    std::fill(digits + digit_count, digits + 32, hn::Zero(d));
    transpose_bits<32>(d, digits);
    for (unsigned bit = 0; bit < kWordLanes; ++bit) {
      alignas(64) Word totals[kMaxWords];
      hn::Store(digits[bit], d, totals);
      for (std::size_t word = 0; word < hn::Lanes(d); ++word) {
        counts[((first + word) & (words - 1)) * kWordLanes + bit] += totals[word];
      }
    }
  }
}

// Transposes the square of words that `rows` make.
template <class D>
HWY_INLINE void transpose_words(D d, hn::Vec<D>* rows) {
  constexpr unsigned kSide = hn::MaxLanes(D());
  const auto place = hn::Iota(d, 0);
#pragma GCC unroll 4
  for (unsigned block = kSide / 2; block > 0; block /= 2) {
    const auto partner = hn::IndicesFromVec(d, hn::Xor(place, hn::Set(d, block)));
    const auto is_upper = hn::TestBit(place, hn::Set(d, block));
#pragma GCC unroll 16
    for (unsigned row = 0; row < kSide; ++row) {
      if ((row & block) != 0) continue;
      const auto moved = hn::TableLookupLanes(rows[row], partner);
      rows[row] =
          hn::IfThenElse(is_upper, hn::TableLookupLanes(rows[row + block], partner), rows[row]);
      rows[row + block] = hn::IfThenElse(is_upper, rows[row + block], moved);
    }
  }
}

template <unsigned kRows, class D, class Change>
HWY_INLINE void change_rows(D d, Word* first, std::size_t stride, const Change& change) {
  hn::Vec<D> rows[kRows];
  for (unsigned row = 0; row < kRows; ++row) rows[row] = hn::Load(d, first + row * stride);
  change(rows);
  for (unsigned row = 0; row < kRows; ++row) hn::Store(rows[row], d, first + row * stride);
}

// First each square of 32 nodes by 32 lanes is transposed, so that a word holds one lane. Then the
// words of a group of as many squares as a vector has words are, so that a vector holds one lane.
// The squares after the last whole group skip that step.
void transpose_plane(Word* plane, unsigned words, NodeRange range) {
  with_vectors_of(words, [=](auto d) HWY_ATTR {
    constexpr unsigned kGroup = hn::MaxLanes(decltype(d)());
    const std::size_t square_words = std::size_t{kWordLanes} * words;
    for (std::size_t square = range.begin / kWordLanes; square < range.end / kWordLanes;) {
      for (std::size_t first = 0; first < words; first += kGroup) {
        change_rows<kWordLanes>(d, plane + square * square_words + first, words,
                                [d](auto* rows) HWY_ATTR { transpose_bits<kWordLanes>(d, rows); });
      }
      if (++square % kGroup != 0) continue;
      for (std::size_t first = 0; first < square_words; first += kGroup) {
        change_rows<kGroup>(d, plane + (square - kGroup) * square_words + first, square_words,
                            [d](auto* rows) HWY_ATTR { transpose_words(d, rows); });
      }
    }
  });
}

void copy_lane(Word* plane, unsigned words, std::size_t padded_nodes, unsigned lane, Copy direction,
               Word* bitmap) {
  with_vectors_of(words, [=](auto d) HWY_ATTR {
    constexpr std::size_t kGroup = hn::MaxLanes(decltype(d)());
    const std::size_t squares = padded_nodes / kWordLanes;
    const std::size_t square_words = std::size_t{kWordLanes} * words;
    const unsigned word = lane / kWordLanes;
    Word* const row = plane + lane % kWordLanes * words;
    const auto copy = [direction](auto width, Word* in_plane, Word* in_bitmap) HWY_ATTR {
      if (direction == Copy::kToBitmap) {
        hn::Store(hn::Load(width, in_plane), width, in_bitmap);
      } else {
        hn::Store(hn::Load(width, in_bitmap), width, in_plane);
      }
    };
    std::size_t square = 0;
    for (; square + kGroup <= squares; square += kGroup) {
      copy(d, row + (square + word % kGroup) * square_words + word / kGroup * kGroup,
           bitmap + square);
    }
    for (; square < squares; ++square) {
      copy(hn::CappedTag<Word, 1>(), row + square * square_words + word, bitmap + square);
    }
  });
}

void spread_to_bytes(std::span<const Word* const> bitmaps, std::uint8_t base, std::uint8_t weight,
                     std::size_t padded_nodes, std::uint8_t* bytes) {
  const hn::CappedTag<std::uint8_t, 64> d;
  for (std::size_t node = 0; node < padded_nodes; node += hn::Lanes(d)) {
    auto sum = hn::Set(d, base);
    auto term = hn::Set(d, weight);
    for (const Word* bitmap : bitmaps) {
      const std::uint8_t* bits = reinterpret_cast<const std::uint8_t*>(bitmap) + node / 8;
#if HWY_TARGET == HWY_SCALAR
      const auto shifted = static_cast<std::uint8_t>(*bits >> node % 8);
      bits = &shifted;
#endif
      sum = hn::IfThenElse(hn::LoadMaskBits(d, bits), hn::Add(sum, term), sum);
      term = hn::Add(term, term);
    }
    hn::Store(sum, d, bytes + node);
  }
}

// The compiler vectorizes these loops.
bool scale_falling(std::span<const Word> words, std::uint32_t bound,
                   std::uint32_t* HWY_RESTRICT scaled) {
  const auto count = static_cast<std::int32_t>(words.size());
  std::uint32_t lowest = ~0U;
  for (std::int32_t at = 0; at < count; ++at) lowest = HWY_MIN(lowest, words[at] * (bound - at));
  for (std::int32_t at = 0; scaled != nullptr && at < count; ++at)
    scaled[at] = static_cast<std::uint32_t>(std::uint64_t{words[at]} * (bound - at) >> 32);
  return lowest >= bound;
}

std::span<NodeId> list_nodes(const Word* bitmap, std::size_t padded_nodes, NodeId* nodes) {
  NodeId* next = nodes;
  for (std::size_t first = 0; first < padded_nodes; first += 2 * kWordLanes) {
    const Word* const pair = bitmap + first / kWordLanes;
    std::uint64_t bits = pair[0] | std::uint64_t{pair[1]} << kWordLanes;
    NodeId* const end = next + hwy::PopCount(bits);
    // Writing past the last one is cheaper than a branch for each.
    do {
      for (int unrolled = 0; unrolled < 4; ++unrolled, bits &= bits - 1) {
        *next++ = static_cast<NodeId>(first + std::countr_zero(bits));
      }
    } while (next < end);
    next = end;
  }
  return {nodes, next};
}

}  // namespace kperc::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kperc::cpu {

HWY_EXPORT(target_in_use);
std::string choose_vectors() {
  const char* const setting = std::getenv("KPERC_VECTORS");
  const std::string_view cap = setting == nullptr ? "" : setting;
  // Highway gives better instruction sets lower bits.
  std::int64_t disabled = 0;
  if (cap == "avx2") {
    disabled = HWY_AVX2 - 1;
  } else if (cap == "sse4") {
    disabled = HWY_SSE4 - 1;
  } else if (cap == "baseline") {
    disabled = HWY_STATIC_TARGET - 1;
  } else if (!cap.empty() && cap != "avx512") {
    throw UsageError("KPERC_VECTORS is '" + std::string(cap) +
                     "', but must be avx512, avx2, sse4 or baseline");
  }
  hwy::DisableTargets(disabled);
  const std::int64_t target = HWY_DYNAMIC_DISPATCH(target_in_use)();
  if (target == HWY_SCALAR || target == HWY_EMU128) return "baseline";
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

HWY_EXPORT(count_lanes);
void count_lanes(const Word* plane, unsigned words, NodeRange range, LaneCounts& counts) {
  HWY_DYNAMIC_DISPATCH(count_lanes)(plane, words, range, counts);
}

HWY_EXPORT(transpose_plane);
void transpose_plane(Word* plane, unsigned words, NodeRange range) {
  HWY_DYNAMIC_DISPATCH(transpose_plane)(plane, words, range);
}

HWY_EXPORT(copy_lane);
void copy_lane(Word* plane, unsigned words, std::size_t padded_nodes, unsigned lane, Copy direction,
               Word* bitmap) {
  HWY_DYNAMIC_DISPATCH(copy_lane)(plane, words, padded_nodes, lane, direction, bitmap);
}

HWY_EXPORT(spread_to_bytes);
void spread_to_bytes(std::span<const Word* const> bitmaps, std::uint8_t base, std::uint8_t weight,
                     std::size_t padded_nodes, std::uint8_t* bytes) {
  HWY_DYNAMIC_DISPATCH(spread_to_bytes)(bitmaps, base, weight, padded_nodes, bytes);
}

HWY_EXPORT(scale_falling);
bool scale_falling(std::span<const Word> words, std::uint32_t bound, std::uint32_t* scaled) {
  return HWY_DYNAMIC_DISPATCH(scale_falling)(words, bound, scaled);
}

HWY_EXPORT(list_nodes);
std::span<NodeId> list_nodes(const Word* bitmap, std::size_t padded_nodes, NodeId* nodes) {
  return HWY_DYNAMIC_DISPATCH(list_nodes)(bitmap, padded_nodes, nodes);
}

}  // namespace kperc::cpu
#endif
