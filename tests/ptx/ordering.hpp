// What happens before what in PTX's memory model. Barriers, and a release that an acquire has read
// from, hand one thread's past to another.
#pragma once

#include <memory>
#include <vector>

#include "tests/ptx/common.hpp"

namespace kperc::ptx {

class Warp;
struct Block;
struct Instruction;

// Threads are numbered through the grid as if every block had this many.
constexpr U32 kBlockStride = 1024;

// Rises with every call.
Word next_time();

// One thread's access to memory.
struct Event {
  Word time = 0;
  U32 thread = 0;
  // A bit for each byte of the word.
  std::uint8_t bytes = 0;
  bool atomic = false;
};

// A set of events, as a vector clock. Copies are cheap.
class Past {
 public:
  Past() = default;
  // All that one thread, warp or block has done until now.
  Past(U32 first_thread, U32 threads);

  [[nodiscard]] bool holds(const Event& event) const;
  void add(const Past& other);
  // Whether one is a copy of the other.
  bool operator==(const Past&) const = default;

 private:
  struct Span {
    U32 first;
    U32 end;
    Word until;
  };

  // By first thread, the widest first. One that lies within another reaches a later time.
  std::shared_ptr<const std::vector<Span>> spans_;
};

// What one thread knows.
struct Viewpoint {
  Past past;
  // Its past at its last release, which its atomic writes now carry.
  Past released;
  // What the writes that it has read carried, and its next acquire adds to its past.
  Past offered;
};

// Whether the event happens before what the thread does next.
bool precedes(const Event& event, const Warp& warp, unsigned lane);

// Each does nothing for an instruction without that half of a fence.
void acquire(Warp& warp, unsigned lane, const Instruction& instruction);
void release(Warp& warp, unsigned lane, const Instruction& instruction);

// The barriers: of the threads in `warp.present`, and of a block.
void order_warp(Warp& warp);
void order_block(Block& block);

}  // namespace kperc::ptx
