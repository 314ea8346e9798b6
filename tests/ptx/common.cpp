#include "tests/ptx/common.hpp"

#include <algorithm>
#include <cstring>

namespace kperc::ptx {
namespace {

Word chance = 0;

}  // namespace

void seed_chance(Word seed) { chance = seed * 0xd1342543de82ef95; }

// A Weyl sequence, mixed by folding a wide product.
Word random_word() {
  chance += 0x9e3779b97f4a7c15;
  const auto product = static_cast<unsigned __int128>(chance) * (chance ^ 0xe7037ed1a0b428db);
  return Word(product) ^ Word(product >> 64);
}

void fill_with_rubbish(void* memory, std::size_t bytes) {
  for (std::size_t at = 0; at < bytes; at += sizeof(Word)) {
    const Word rubbish = random_word();
    std::memcpy(static_cast<char*>(memory) + at, &rubbish, std::min(sizeof(Word), bytes - at));
  }
}

}  // namespace kperc::ptx
