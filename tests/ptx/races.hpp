// Finds two accesses to one byte that nothing orders, of which one writes and one is not atomic.
#pragma once

#include "tests/ptx/ordering.hpp"

namespace kperc::ptx {

// The latest accesses to four bytes. Two plain reads are kept, so that a thread's own hides none.
struct History {
  Event write;
  Event atomic_read;
  Event read;
  Event other_read;
  // When the word was last written, and that write's number in its launch's `WriteLog`.
  Word written_at = 0;
  U32 newest = 0;
};

// The memory of one access, with the history of its first word if that is kept.
struct Place {
  char* memory;
  Word bytes = 0;
  History* history = nullptr;

  [[nodiscard]] Word words() const { return (bytes + 3) / 4; }
  [[nodiscard]] Word offset_in_word() const { return reinterpret_cast<Word>(memory) % 4; }
};

// Throws at a race, and otherwise notes the access.
void check_access(const Warp& warp, unsigned lane, const Place& place, bool writes, bool atomic);

}  // namespace kperc::ptx
