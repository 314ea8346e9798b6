// A kernel as the interpreter holds it, and the steps that make one from PTX text.
#pragma once

#include <map>
#include <string_view>
#include <vector>

#include "tests/ptx/common.hpp"

namespace kperc::ptx {

class Warp;
struct Instruction;
using Handler = void (*)(Warp&, const Instruction&, Mask);

// A row of the warp's registers or of the kernel's constants. The default is the constant 0.
struct Operand {
  std::uint32_t row = 0;
  bool constant = true;
  bool negated = false;
};

// What an instruction does to the program counter.
enum class Flow { kNext, kBranch, kExit, kMeetWarp, kMeetBlock };

// The columns of the counts. Moves include conversions and parameter loads, which ptxas mostly
// removes. A spin is any instruction of a polling loop, and a trace is no instruction at all.
enum Class {
  kMultiply,
  kDivide,
  kAlu,
  kMove,
  kJump,
  kGlobalLoad,
  kGlobalStore,
  kGlobalAtomic,
  kShared,
  kWarpWide,
  kBarrier,
  kSpin,
  kTrace,
  kClasses
};

struct Instruction {
  // Set by the parser. An address is the first source, plus `offset`.
  std::string opcode;
  // The name of a trace.
  std::string branch;
  int line = 0;
  bool guarded = false;
  Operand guard;
  std::vector<Operand> results;
  std::vector<Operand> sources;
  Word offset = 0;
  std::uint32_t target = 0;

  // Set by `decode`. For a meeting, `run` gives the results once all have arrived.
  Handler run = nullptr;
  Flow flow = Flow::kNext;
  Class kind = kAlu;
  bool polls = false;
  bool atomic = false;
  // How it orders memory. `sequential` is fence.sc.
  bool acquires = false;
  bool releases = false;
  bool sequential = false;
  bool block_scope = false;
  // Whether it ends the warp's turn.
  bool yields = false;
  // A warp's meeting: the source that names who takes part.
  Operand members;
  // A block's meeting: whether a warp's threads must all use this one instruction.
  bool aligned = false;

  // Set by `analyse`.
  bool starts_run = false;
  std::uint32_t urgency = 0;

  // Added to while running.
  mutable Word issued = 0;
  mutable Word threads = 0;
};

struct Extent {
  Word first = 0;
  Word bytes = 0;
};

struct Kernel {
  std::string name;
  std::string short_name;
  std::vector<Instruction> code;
  std::vector<Row> constants{Row{}};
  std::uint32_t registers = 0;
  // Such as %tid.x, with the register that holds each.
  std::map<std::string, std::uint32_t> specials;
  std::vector<Extent> parameters;
  std::vector<Extent> shared;
  // Where the shared memory that a launch asks for begins, if the kernel names it.
  Word dynamic_shared = 0;
  std::vector<Extent> local;
  Word most_threads = 1024;
  // Thrust's and CUB's kernels race on purpose, and count on a vector being read whole.
  bool from_library = false;

  // Added to while running.
  mutable Word launches = 0;
  mutable Word most_blocks = 0;
  mutable Word grid_barriers = 0;
  mutable Word sectors = 0;
  mutable Word atomics = 0;
};

inline Word end_of(const std::vector<Extent>& extents) {
  return extents.empty() ? 0 : extents.back().first + extents.back().bytes;
}

Kernel parse(std::string_view module, std::string_view name);
// Throws for any opcode or modifier that it does not know, whether or not that would be reached.
void decode(Kernel& kernel);
void analyse(Kernel& kernel);

// Without namespaces, template arguments and parameters.
std::string short_name(const std::string& symbol);
// Appends a line to the file of counts, if one is asked for.
void write_counts(const Kernel& kernel, int architecture);

}  // namespace kperc::ptx
