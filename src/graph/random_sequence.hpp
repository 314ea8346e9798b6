#pragma once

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

  std::uint32_t word() {
    if (used_ == words_.size()) refill();
    return words_[used_++];
  }

  // Exactly uniform on [0, bound), by Lemire's multiply and reject.
  std::uint32_t below(std::uint32_t bound) {
    for (;;) {
      const std::uint64_t product = std::uint64_t{word()} * bound;
      const auto low = static_cast<std::uint32_t>(product);
      if (low >= bound || low >= (0U - bound) % bound) return product >> 32;
    }
  }

  // The same for each end of each pair in turn.
  void fill_below(std::uint32_t bound, std::span<Link> pairs);

  // Uniform on (0, 1].
  double unit() {
    const std::uint64_t high = word();
    return static_cast<double>((high << 21 | word() >> 11) + 1) * 0x1p-53;
  }

  // Fisher-Yates from the front, so the first `count` items do not depend on `count`.
  template <typename Item>
  void shuffle(std::span<Item> items, std::size_t count) {
    for (std::size_t index = 0; index < count; ++index) {
      const auto left = static_cast<std::uint32_t>(items.size() - index);
      std::swap(items[index], items[index + below(left)]);
    }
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
