// The one random stream; docs/random-stream.md specifies it. Stored results depend on every bit of
// this file, so a change needs a new name beside this one.
#pragma once

#include <cstdint>

// Random123 otherwise includes every x86 intrinsic header, for generators that are not used here.
#define R123_USE_SSE 0
#define R123_USE_SSE4_1 0
#define R123_USE_SSE4_2 0
#define R123_USE_AES_NI 0
#ifdef __CUDACC__
#define R123_CUDA_DEVICE __host__ __device__
#endif
#include <Random123/philox.h>

#include "kernels/model/portable.hpp"

namespace kperc {

inline constexpr const char* kStreamName = "philox4x32-8-planes-v1";
// The fewest for which Philox's authors know of no statistical flaw.
inline constexpr unsigned kPhiloxRounds = 8;

// A word holds one bit of the draws of 32 consecutive realizations; a block holds four such planes.
inline constexpr unsigned kWordLanes = 32;
inline constexpr unsigned kBlockPlanes = 4;
inline constexpr unsigned kDrawBlocks = 8;
inline constexpr std::uint64_t kMaxRealizations = std::uint64_t{1} << 53;
// The threshold that every draw is below.
inline constexpr std::uint64_t kCertain = std::uint64_t{1} << 32;

// Every use of randomness is listed here, so that no two share a counter.
enum class Purpose : std::uint32_t {
  kReinforcement = 0,
  kFailure = 1,
  kLinks = 2,
  kDegrees = 3,
  kRewiring = 4,
  kDilution = 5,
  kRankTies = 6,
  kAttackTies = 7,
  kLinkFailure = 8,
  kNullModel = 9,
  kResampling = 10,
  kOtherNeed = 11,
  kLayerSeeds = 12,
  kDirectedLinks = 13,
  kAnnealing = 16,
  kExchanges = 17,
};

struct Stream {
  std::uint64_t seed = 1;
  std::uint32_t instance = 0;
};

struct RandomBlock {
  std::uint32_t word[kBlockPlanes];
};

// The last counter word.
KPERC_HOST_DEVICE std::uint32_t counter_tag(Purpose purpose, std::uint64_t index, unsigned block) {
  return static_cast<std::uint32_t>(purpose) << 24 | block << 16 |
         static_cast<std::uint32_t>(index >> 32);
}

// 128 random bits; `index` is below 2^48 and `block` below 256. For a node's draws, `index` is
// realization / 32 and word w of block b is bit 31 - (4b + w) of those 32 realizations' draws.
KPERC_HOST_DEVICE RandomBlock random_block(Stream stream, Purpose purpose, std::uint32_t node,
                                           std::uint64_t index, unsigned block) {
  const philox4x32_ctr_t counter = {{static_cast<std::uint32_t>(index), node, stream.instance,
                                     counter_tag(purpose, index, block)}};
  const philox4x32_key_t key = {
      {static_cast<std::uint32_t>(stream.seed), static_cast<std::uint32_t>(stream.seed >> 32)}};
  const philox4x32_ctr_t bits = philox4x32_R(kPhiloxRounds, counter, key);
  return {{bits.v[0], bits.v[1], bits.v[2], bits.v[3]}};
}

// A node's uniform 32-bit draw in one realization: the definition that every fast path must match.
KPERC_HOST_DEVICE std::uint32_t draw(Stream stream, Purpose purpose, std::uint32_t node,
                                     std::uint64_t realization) {
  std::uint32_t value = 0;
  for (unsigned block = 0; block < kDrawBlocks; ++block) {
    const RandomBlock planes = random_block(stream, purpose, node, realization / kWordLanes, block);
    for (const std::uint32_t plane : planes.word) {
      value = value << 1 | (plane >> (realization % kWordLanes) & 1U);
    }
  }
  return value;
}

// Those of `lanes` whose draw is below `threshold`, among realizations 32 * index and on.
// Comparing from the top bit down settles a word after two blocks on average.
KPERC_HOST_DEVICE std::uint32_t draws_below(Stream stream, Purpose purpose, std::uint32_t node,
                                            std::uint64_t index, std::uint64_t threshold,
                                            std::uint32_t lanes = ~0U) {
  if (threshold >= kCertain) return lanes;
  std::uint32_t below = 0;
  auto rest = static_cast<std::uint32_t>(threshold);
  for (unsigned block = 0; lanes != 0 && rest != 0; ++block) {
    const RandomBlock planes = random_block(stream, purpose, node, index, block);
    for (const std::uint32_t plane : planes.word) {
      const std::uint32_t bit = 0U - (rest >> 31);
      below |= lanes & bit & ~plane;
      lanes &= ~(plane ^ bit);
      rest <<= 1;
    }
  }
  return below;
}

}  // namespace kperc
