// Types and the source of chance that every part uses.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "tests/ptx/machine.hpp"

namespace kperc::ptx {

using Word = std::uint64_t;
using U32 = std::uint32_t;
// A bit for each thread of a warp.
using Mask = std::uint32_t;
constexpr unsigned kLanes = 32;

// One register of a warp. A writer extends its value to 64 bits, and a reader cuts it to size.
struct alignas(32) Row : std::array<Word, kLanes> {};

template <class T>
Word extended(T value) {
  return Word(value);  // NOLINT(bugprone-signed-char-misuse): the sign is to be extended.
}

template <class Visit>
void for_each_lane(Mask lanes, Visit visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<unsigned>(std::countr_zero(lanes)));
}

// Something that the program may not do, or that the interpreter cannot.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void seed_chance(Word seed);
Word random_word();
inline std::uint32_t random_below(Word bound) { return (random_word() >> 32) * bound >> 32; }
void fill_with_rubbish(void* memory, std::size_t bytes);

}  // namespace kperc::ptx
