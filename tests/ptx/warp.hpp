// A running grid: its blocks, their warps, and a program counter for each thread.
#pragma once

#include <memory>

#include "tests/ptx/heap.hpp"
#include "tests/ptx/kernel.hpp"
#include "tests/ptx/write_log.hpp"

namespace kperc::ptx {

using Triple = std::array<std::uint32_t, 3>;
inline Word volume(const Triple& size) { return Word{size[0]} * size[1] * size[2]; }

struct Grid {
  const Kernel& kernel;
  Heap& heap;
  Triple size;
  Triple block_size;
  std::vector<char> parameters;
  // Those of the kernel, and what the launch asks for.
  std::vector<Extent> shared;
  // What the driver gives cooperative_groups through %envreg1 and %envreg2; zero if not
  // cooperative.
  Word workspace = 0;
  // Whether the order of its accesses is followed, to find races or to make loads stale.
  bool watched = false;
  Word began = 0;
  // The past of the last fence.sc.
  Past fenced;
  WriteLog writes;
  Word arrivals = 0;
  // The warps that have a thread that can run.
  std::vector<Warp*> ready;

  Word barrier() const { return workspace + 4; }
};

// The watchdog has ended a launch.
struct Timeout {};

// Runs all blocks to their end, starting them in order, `resident` at a time.
void run(Grid& grid, Word resident);

struct Block {
  Word number = 0;
  std::vector<char> shared;
  std::vector<History> histories;
  // What its threads have released.
  Past released;
  std::vector<std::unique_ptr<Warp>> warps;
  // Threads that have not exited, those of them at the barrier, and those that voted yes there.
  unsigned alive = 0;
  unsigned arrived = 0;
  unsigned ayes = 0;
  // The longest turn that its warps get.
  unsigned pace = 0;
};

class Warp {
 public:
  Warp(Grid& its_grid, Block& its_block, unsigned first_thread, Row* registers)
      : grid(its_grid), block(its_block), first_thread_(first_thread), registers_(registers) {}

  // Begins the kernel as part of `block.number`.
  void start();
  // Issues about so many instructions, or fewer if all threads wait or one polls.
  void run(int turn);
  Mask runnable() const { return alive_ & ~meeting_ & ~barred_; }
  U32 thread_in_grid(unsigned lane) const {
    return block.number * kBlockStride + first_thread_ + lane;
  }
  // Where its threads are, for messages.
  std::string describe() const;

  const Row& operator[](Operand operand) const {
    return operand.constant ? grid.kernel.constants[operand.row] : registers_[operand.row];
  }
  Mask truth(Operand predicate) const;
  Row& row(Operand result) { return registers_[result.row]; }
  void write(Operand result, const Row& values, Mask lanes) {
    Row& to = row(result);
    for (Word i = 0; i < kLanes; ++i) to[i] ^= (to[i] ^ values[i]) & -(Word{lanes} >> i & 1);
  }

  Grid& grid;
  Block& block;
  // While a meeting ends: who is there, and the first source of each.
  Mask present = 0;
  Row offered;
  // Whether it is in `grid.ready`.
  bool listed = false;
  // Each thread's local memory in turn, and the carry flags.
  std::vector<char> local;
  Mask carries = 0;
  std::array<Viewpoint, kLanes> viewpoints;

 private:
  Word special(const std::string& name, unsigned lane) const;
  const Instruction& instruction_of(unsigned lane) const { return grid.kernel.code[pc_[lane]]; }
  Mask together_with(unsigned lane) const;
  void jump(Mask lanes, std::uint32_t to);
  Mask choose();
  int advance(Mask lanes, int turn);
  void change_flow(const Instruction& instruction, Mask lanes);
  void end_full_meetings(Mask candidates);
  void end_barrier_if_full();
  void go_on(Mask lanes);
  void enlist();

  const unsigned first_thread_;
  Row* const registers_;
  std::array<std::uint32_t, kLanes> pc_{};
  // For a thread at a warp's meeting, whom it waits for.
  std::array<Mask, kLanes> members_{};
  Mask alive_ = 0;
  Mask meeting_ = 0;
  Mask barred_ = 0;
  unsigned polls_ = 0;
};

}  // namespace kperc::ptx
