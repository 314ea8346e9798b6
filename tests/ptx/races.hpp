// Finds two accesses to one byte that no barrier orders, of which one writes and one is not atomic.
#pragma once

#include <cstdint>

namespace kperc::ptx {

class Warp;

struct Access {
  // Counts launches and grid barriers; zero for no access.
  std::uint32_t epoch = 0;
  std::uint32_t block = 0;
  // On its warp's clock, which counts the barriers of the warp and of its block.
  std::uint32_t time = 0;
  std::uint16_t thread = 0;
  // A bit for each byte of the word.
  std::uint8_t bytes = 0;
  bool atomic = false;
};

// The latest accesses to four bytes. Two plain reads are kept, so that a thread's own hides none.
struct History {
  Access write;
  Access atomic_read;
  Access read;
  Access other_read;
};

// Throws at a race, and otherwise notes the access.
void check_access(const Warp& warp, unsigned lane, History& history, unsigned bytes, bool writes,
                  bool atomic);

}  // namespace kperc::ptx
