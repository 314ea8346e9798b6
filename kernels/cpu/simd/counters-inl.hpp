// Bit-sliced counters that tell in which lanes at least k of their inputs were set.
// Highway includes this once for each instruction set, hence the toggle in place of a guard.
#if defined(KPERC_CPU_COUNTERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef KPERC_CPU_COUNTERS_INL
#undef KPERC_CPU_COUNTERS_INL
#else
#define KPERC_CPU_COUNTERS_INL
#endif

#include <hwy/highway.h>

#include <bit>
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace kperc::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class V>
HWY_INLINE V choose_bits(V lanes, V inside, V outside) {
  return hn::OrAnd(hn::AndNot(lanes, outside), lanes, inside);
}

// One operation a level. A smaller k starts with its lowest levels already met.
template <class D, unsigned kLevels>
class UnaryCounter {
 public:
  HWY_INLINE explicit UnaryCounter(std::uint32_t k) {
    for (unsigned level = 0; level < kLevels; ++level) {
      more_than_[level] = hn::Set(D(), level + k < kLevels ? ~0U : 0U);
    }
  }

  HWY_INLINE void add(hn::Vec<D> lanes) {
    for (unsigned level = kLevels - 1; level > 0; --level) {
      more_than_[level] = hn::OrAnd(more_than_[level], more_than_[level - 1], lanes);
    }
    more_than_[0] = hn::Or(more_than_[0], lanes);
  }

  // Becomes `other` in these lanes.
  HWY_INLINE void take(const UnaryCounter& other, hn::Vec<D> lanes) {
    for (unsigned level = 0; level < kLevels; ++level)
      more_than_[level] = choose_bits(lanes, other.more_than_[level], more_than_[level]);
  }

  [[nodiscard]] HWY_INLINE hn::Vec<D> full() const { return more_than_[kLevels - 1]; }
  [[nodiscard]] HWY_INLINE hn::Vec<D> more_than(unsigned level) const { return more_than_[level]; }

 private:
  hn::Vec<D> more_than_[kLevels];
};

// Starts k short of overflowing, for k up to 2^kDigits.
template <class D, int kDigits>
class BinaryCounter {
 public:
  HWY_INLINE explicit BinaryCounter(std::uint64_t k)
      : overflowed_(hn::Set(D(), k == 0 ? ~0U : 0U)) {
    for (int digit = 0; digit < kDigits; ++digit) {
      digits_[digit] = hn::Set(D(), ((0 - k) >> digit & 1U) != 0 ? ~0U : 0U);
    }
  }

  HWY_INLINE void add(hn::Vec<D> carry) {
    for (hn::Vec<D>& digit : digits_) {
      digit = hn::Xor(digit, carry);
      carry = hn::AndNot(digit, carry);
    }
    overflowed_ = hn::Or(overflowed_, carry);
  }

  HWY_INLINE void take(const BinaryCounter& other, hn::Vec<D> lanes) {
    for (int digit = 0; digit < kDigits; ++digit)
      digits_[digit] = choose_bits(lanes, other.digits_[digit], digits_[digit]);
    overflowed_ = choose_bits(lanes, other.overflowed_, overflowed_);
  }

  [[nodiscard]] HWY_INLINE hn::Vec<D> full() const { return overflowed_; }
  [[nodiscard]] HWY_INLINE hn::Vec<D> digit(int index) const { return digits_[index]; }
  static constexpr int digits() { return kDigits; }

 private:
  hn::Vec<D> digits_[kDigits];
  hn::Vec<D> overflowed_;
};

template <class D, class Use>
HWY_INLINE void with_binary_counter_to(D /*d*/, std::uint64_t k, const Use& use) {
  if (k <= 1U << 4) return use(BinaryCounter<D, 4>(k));
  if (k <= 1U << 8) return use(BinaryCounter<D, 8>(k));
  use(BinaryCounter<D, 33>(k));
}

// Calls `use` with the cheapest empty counter to k.
template <class D, class Use>
HWY_INLINE void with_counter_to(D d, std::uint32_t k, const Use& use) {
  if (k <= 3) return use(UnaryCounter<D, 3>(k));
  if (k <= 6) return use(UnaryCounter<D, 6>(k));
  with_binary_counter_to(d, k, use);
}

}  // namespace kperc::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
