// Comparing a word of draws with a level, as `draws_below` does, arranged for a warp: its 1024
// lanes nearly always need two blocks of planes, and few of its threads need a third.
#pragma once

#include "kernels/cuda/planes/quad.cuh"
#include "kernels/model/stream.hpp"

namespace kperc::gpu {

class Comparison {
 public:
  static constexpr std::uint32_t kUsualBlocks = 2;

  KPERC_DEVICE Comparison(std::uint64_t level, std::uint32_t lanes)
      : below(level >= kCertain ? lanes : 0), rest_(static_cast<std::uint32_t>(level)) {
    open = rest_ == 0 || level >= kCertain ? 0 : lanes;
  }

  // Takes the next four planes of the draws.
  KPERC_DEVICE void take(const RandomBlock& planes) {
    std::uint32_t lower = 0;
    std::uint32_t equal = open;
    // From the lowest plane up, each takes two instructions.
    for (std::uint32_t plane = kBlockPlanes; plane-- > 0;) {
      const std::uint32_t bit = 0U - (rest_ << plane >> 31);
      lower = logic<(kY & ~kZ) | (kX & ~(kY ^ kZ))>(lower, bit, planes.word[plane]);
      equal = logic<kX & ~(kY ^ kZ)>(equal, bit, planes.word[plane]);
    }
    below |= lower & open;
    open = equal;
    rest_ <<= kBlockPlanes;
  }

  // Once the level has no bits left, an open lane is not below it.
  [[nodiscard]] KPERC_DEVICE bool is_open() const { return open != 0 && rest_ != 0; }

  std::uint32_t below;
  // The lanes whose draw has the same bits as the level so far.
  std::uint32_t open;

 private:
  std::uint32_t rest_;
};

}  // namespace kperc::gpu
