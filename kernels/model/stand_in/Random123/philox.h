// The part of Random123's interface that kperc uses, for systems that do not package it. This is
// Philox4x32 as Salmon, Moraes, Dror and Shaw (2011) define it.
#pragma once

#include <cstdint>

#include "kernels/model/portable.hpp"

inline constexpr std::uint32_t PHILOX_M4x32_0 = 0xD2511F53;
inline constexpr std::uint32_t PHILOX_M4x32_1 = 0xCD9E8D57;
inline constexpr std::uint32_t PHILOX_W32_0 = 0x9E3779B9;
inline constexpr std::uint32_t PHILOX_W32_1 = 0xBB67AE85;

struct philox4x32_ctr_t {
  std::uint32_t v[4];
};

struct philox4x32_key_t {
  std::uint32_t v[2];
};

KPERC_HOST_DEVICE std::uint32_t mulhilo32(std::uint32_t a, std::uint32_t b, std::uint32_t* high) {
#ifdef R123_MULHILO32_MULHI_INTRIN
  *high = R123_MULHILO32_MULHI_INTRIN(a, b);
#else
  *high = static_cast<std::uint32_t>(std::uint64_t{a} * b >> 32);
#endif
  return a * b;
}

KPERC_HOST_DEVICE philox4x32_ctr_t philox4x32_R(unsigned rounds, philox4x32_ctr_t counter,
                                                philox4x32_key_t key) {
#ifdef __CUDA_ARCH__
#pragma unroll
#elif !defined(__CUDACC__)
#pragma GCC unroll 10
#endif
  for (unsigned round = 0; round < rounds; ++round) {
    std::uint32_t left_high = 0;
    std::uint32_t right_high = 0;
    const std::uint32_t left = mulhilo32(PHILOX_M4x32_0, counter.v[0], &left_high);
    const std::uint32_t right = mulhilo32(PHILOX_M4x32_1, counter.v[2], &right_high);
    counter = {
        {right_high ^ counter.v[1] ^ key.v[0], right, left_high ^ counter.v[3] ^ key.v[1], left}};
    key = {{key.v[0] + PHILOX_W32_0, key.v[1] + PHILOX_W32_1}};
  }
  return counter;
}
