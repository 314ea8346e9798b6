#include "tests/ptx/common.hpp"

#include <algorithm>
#include <cstring>

namespace kperc::ptx {
namespace {

// Two sequences, so that a seed's schedule does not depend on how much memory is new.
Word schedule_state = 0;
Word rubbish_state = 0;

// A Weyl sequence, mixed by folding a wide product.
Word next_word(Word& state) {
  state += 0x9e3779b97f4a7c15;
  const auto product = static_cast<unsigned __int128>(state) * (state ^ 0xe7037ed1a0b428db);
  return Word(product) ^ Word(product >> 64);
}

}  // namespace

void seed_chance(Word seed) {
  schedule_state = seed * 0xd1342543de82ef95;
  rubbish_state = ~schedule_state;
}

Word random_word() { return next_word(schedule_state); }

void fill_with_rubbish(void* memory, std::size_t bytes) {
  for (std::size_t at = 0; at < bytes; at += sizeof(Word)) {
    const Word rubbish = next_word(rubbish_state);
    std::memcpy(static_cast<char*>(memory) + at, &rubbish, std::min(sizeof(Word), bytes - at));
  }
}

}  // namespace kperc::ptx
