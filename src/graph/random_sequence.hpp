#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <span>
#include <utility>

#include "kernels/cpu/simd/draws.hpp"
#include "kernels/model/stream.hpp"

namespace kperc {

// One purpose's random words in order: those of blocks 0, 1, 2... of node 0. The standard library's
// distributions and shuffle differ between vendors, so graphs are drawn with these instead.
class RandomSequence {
 public:
  // Every long loop of a generator draws, so this is where a request to stop is noticed.
  RandomSequence(Stream stream, Purpose purpose, const std::atomic<bool>* stop = nullptr)
      : stream_(stream), purpose_(purpose), stop_(stop), draws_(stream, purpose, 0, 1) {}

  // The sequence's place, held in a register while a loop draws from it.
  class Cursor {
   public:
    explicit Cursor(RandomSequence& sequence) : sequence_(sequence), used_(sequence.used_) {}
    Cursor(const Cursor&) = delete;
    Cursor& operator=(const Cursor&) = delete;
    ~Cursor() { sequence_.used_ = used_; }

    std::uint32_t word() {
      if (used_ == sequence_.words_.size()) [[unlikely]] {
        sequence_.refill();
        used_ = 0;
      }
      return sequence_.words_[used_++];
    }

    // Exactly uniform on [0, bound), by Lemire's multiply and reject.
    std::uint32_t below(std::uint32_t bound) {
      for (;;) {
        const std::uint64_t product = std::uint64_t{word()} * bound;
        const auto low = static_cast<std::uint32_t>(product);
        if (low >= bound || low >= (0U - bound) % bound) [[likely]]
          return product >> 32;
      }
    }

   private:
    RandomSequence& sequence_;
    std::size_t used_;
  };

  std::uint32_t word() { return Cursor(*this).word(); }
  std::uint32_t below(std::uint32_t bound) { return Cursor(*this).below(bound); }

  // For prefetching: the word that comes after `skipped` more, or zero if it is not drawn yet.
  [[nodiscard]] std::uint32_t peek(std::size_t skipped) const {
    return used_ + skipped < words_.size() ? words_[used_ + skipped] : 0;
  }

  // `below` for each end of each pair in turn.
  void fill_below(std::uint32_t bound, std::span<Link> pairs);

  // Uniform on (0, 1].
  double unit() {
    const std::uint64_t high = word();
    return static_cast<double>((high << 21 | word() >> 11) + 1) * 0x1p-53;
  }

  // Swaps `count` items, one in every `stride` from `first` on, each with itself or a later one.
  template <typename Item>
  void swap_onwards(std::span<Item> items, std::size_t first, std::size_t stride,
                    std::size_t count) {
    // Drawn ahead, so that their cache misses overlap.
    std::array<Item*, 128> others;
    for (; count > 0; first += stride * others.size()) {
      const std::size_t some = std::min(count, others.size());
      Cursor cursor(*this);
      for (std::size_t at = 0, index = first; at < some; ++at, index += stride) {
        others[at] = &items[index + cursor.below(static_cast<std::uint32_t>(items.size() - index))];
        __builtin_prefetch(others[at], 1);
      }
      for (std::size_t at = 0; at < some; ++at) std::swap(items[first + at * stride], *others[at]);
      count -= some;
    }
  }

  // Fisher-Yates from the front, so the first `count` items do not depend on `count`.
  template <typename Item>
  void shuffle(std::span<Item> items, std::size_t count) {
    swap_onwards(items, 0, 1, count);
  }

 private:
  void refill();

  Stream stream_;
  Purpose purpose_;
  const std::atomic<bool>* stop_;
  cpu::Draws draws_;
  std::uint64_t index_ = 0;
  std::array<std::uint32_t, 256> words_{};
  std::size_t used_ = words_.size();
};

}  // namespace kperc
