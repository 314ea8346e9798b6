// Four words side by side, which a thread moves in one 16-byte access. Code that is written for
// `Bits` takes either a word or a `Quad`.
#pragma once

#include <type_traits>

#include "kernels/cuda/runtime/vocabulary.cuh"

namespace kperc::gpu {

struct alignas(16) Quad {
  std::uint32_t a, b, c, d;
};

template <class Bits>
// NOLINTNEXTLINE(bugprone-sizeof-expression): `Bits` may be one word.
inline constexpr std::uint32_t kWordsIn = sizeof(Bits) / sizeof(std::uint32_t);

template <class Bits>
KPERC_DEVICE Bits repeated(std::uint32_t word) {
  if constexpr (kWordsIn<Bits> == 1) {
    return word;
  } else {
    return {word, word, word, word};
  }
}

KPERC_DEVICE Quad operator&(Quad x, Quad y) { return {x.a & y.a, x.b & y.b, x.c & y.c, x.d & y.d}; }
KPERC_DEVICE Quad operator|(Quad x, Quad y) { return {x.a | y.a, x.b | y.b, x.c | y.c, x.d | y.d}; }
KPERC_DEVICE Quad operator^(Quad x, Quad y) { return {x.a ^ y.a, x.b ^ y.b, x.c ^ y.c, x.d ^ y.d}; }

template <std::uint32_t kTable>
KPERC_DEVICE Quad logic(Quad x, Quad y, Quad z) {
  return {logic<kTable>(x.a, y.a, z.a), logic<kTable>(x.b, y.b, z.b), logic<kTable>(x.c, y.c, z.c),
          logic<kTable>(x.d, y.d, z.d)};
}

// Tables for `logic`.
inline constexpr std::uint32_t kX = 0xf0;
inline constexpr std::uint32_t kY = 0xcc;
inline constexpr std::uint32_t kZ = 0xaa;

KPERC_DEVICE bool any(std::uint32_t word) { return word != 0; }
// Not by `logic`: ptxas 13.0 crashes on comparing its result when all inputs are the same.
KPERC_DEVICE bool any(Quad x) { return (x.a | x.b | x.c | x.d) != 0; }

// Whether `x` has a bit that `y` lacks.
KPERC_DEVICE bool exceeds(std::uint32_t x, std::uint32_t y) { return (x & ~y) != 0; }
KPERC_DEVICE bool exceeds(Quad x, Quad y) {
  constexpr std::uint32_t kAdd = kX | (kY & ~kZ);
  return logic<kAdd>(logic<kAdd>(logic<kAdd>(x.a & ~y.a, x.b, y.b), x.c, y.c), x.d, y.d) != 0;
}

KPERC_DEVICE std::uint32_t nonzero_words(std::uint32_t word) { return word != 0 ? 1 : 0; }
KPERC_DEVICE std::uint32_t nonzero_words(Quad x) {
  return min(x.a, 1U) + min(x.b, 1U) + min(x.c, 1U) + min(x.d, 1U);
}

// `word` is a multiple of the words in `Bits`.
template <class Bits>
KPERC_DEVICE Bits* bits_at(Words array, std::uint32_t word) {
  return reinterpret_cast<Bits*>(array.data + word);
}

// Each word is an atomic access of its own.
KPERC_DEVICE std::uint32_t load_relaxed(const std::uint32_t* address) {
  return load_relaxed(Words{const_cast<std::uint32_t*>(address)}, 0);
}
KPERC_DEVICE void store_relaxed(std::uint32_t* address, std::uint32_t word) {
  store_relaxed(Words{address}, 0, word);
}
KPERC_DEVICE Quad load_relaxed(const Quad* address) {
  Quad x;
  asm volatile("ld.relaxed.gpu.global.v4.u32 {%0, %1, %2, %3}, [%4];"
               : "=r"(x.a), "=r"(x.b), "=r"(x.c), "=r"(x.d)
               : "l"(__cvta_generic_to_global(address))
               : "memory");
  return x;
}
KPERC_DEVICE void store_relaxed(Quad* address, Quad x) {
  asm volatile("st.relaxed.gpu.global.v4.u32 [%0], {%1, %2, %3, %4};"
               :
               : "l"(__cvta_generic_to_global(address)), "r"(x.a), "r"(x.b), "r"(x.c), "r"(x.d)
               : "memory");
}

}  // namespace kperc::gpu
