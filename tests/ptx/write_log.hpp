// Every write of a launch, so that a load can return an older value than memory holds. It may do so
// until a newer write, or a read that returned one, happens before the load.
#pragma once

#include <deque>

#include "tests/ptx/races.hpp"

namespace kperc::ptx {

class WriteLog {
 public:
  // Comes before memory changes. An atomic that also reads gets the newest value.
  void write(Warp& warp, unsigned lane, const Instruction& instruction, const Place& place);
  // Copies the place as it was at some moment that the thread may still see.
  void read(Warp& warp, unsigned lane, const Instruction& instruction, const Place& place,
            char* to);

 private:
  // Numbers start at 1, and 0 ends a list.
  struct Write {
    Word time = 0;
    U32 thread = 0;
    U32 previous = 0;
    std::array<char, 4> overwritten{};
    std::uint8_t offset = 0;
    std::uint8_t bytes = 0;
    std::uint8_t readers = 0;
    U32 last_reader = 0;
    // What an acquire learns from reading it.
    Past carried;
  };
  struct Reader {
    Word time = 0;
    U32 thread = 0;
    U32 previous = 0;
  };

  [[nodiscard]] bool is_known(const Write& write, const Warp& warp, unsigned lane) const;

  std::deque<Write> writes_{1};
  std::deque<Reader> readers_{1};
};

}  // namespace kperc::ptx
