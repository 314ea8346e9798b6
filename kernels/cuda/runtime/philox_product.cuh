// It must come before stream.hpp. Random123's own product makes nvcc do all of Philox in 64 bits,
// which takes more machine instructions.
#pragma once

#ifdef __CUDA_ARCH__
__device__ __forceinline__ unsigned kperc_high_product(unsigned a, unsigned b) {
  unsigned high;
  asm("mul.hi.u32 %0, %1, %2;" : "=r"(high) : "r"(a), "r"(b));
  return high;
}
#define R123_USE_64BIT 0
#define R123_USE_MULHILO32_MULHI_INTRIN 1
#define R123_MULHILO32_MULHI_INTRIN kperc_high_product
#endif
