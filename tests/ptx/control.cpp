// Branches, barriers, and what a warp's threads tell each other.
#include <functional>

#include "tests/ptx/decode.hpp"

namespace kperc::ptx {
namespace {

void nothing(Warp& /*warp*/, const Instruction& /*instruction*/, Mask /*lanes*/) {}

void trap(Warp& /*warp*/, const Instruction& /*instruction*/, Mask /*lanes*/) {
  throw Fault("the kernel trapped");
}

void active_mask(Warp& warp, const Instruction& instruction, Mask lanes) {
  for_each_lane(lanes, [&](unsigned lane) { warp.row(instruction.results[0])[lane] = lanes; });
}

// Time passes only at grid barriers, 16 of which take as long as `Rounds` lets a launch run.
void read_clock(Warp& warp, const Instruction& instruction, Mask lanes) {
  Row cycles;
  cycles.fill(warp.grid.arrivals / volume(warp.grid.size) << 24);
  warp.write(instruction.results[0], cycles, lanes);
}

// Alone among a warp's meetings, this one orders memory.
void warp_barrier(Warp& warp, const Instruction& /*instruction*/, Mask /*lanes*/) {
  if (warp.grid.watched) order_warp(warp);
}

void fence(Warp& warp, const Instruction& instruction, Mask lanes) {
  if (!warp.grid.watched) return;
  for_each_lane(lanes, [&](unsigned lane) {
    acquire(warp, lane, instruction);
    release(warp, lane, instruction);
  });
}

template <class T>
void match_any(Warp& warp, const Instruction& instruction, Mask lanes) {
  for_each_lane(lanes, [&](unsigned lane) {
    Mask alike = 0;
    for_each_lane(warp.present, [&](unsigned other) {
      alike |= Mask(T(warp.offered[other]) == T(warp.offered[lane])) << other;
    });
    warp.row(instruction.results[0])[lane] = alike;
  });
}

template <class T, class Combine>
void reduce(Warp& warp, const Instruction& instruction, Mask lanes) {
  T total = T(warp.offered[std::countr_zero(warp.present)]);
  for_each_lane(warp.present & (warp.present - 1),
                [&](unsigned lane) { total = T(Combine{}(total, T(warp.offered[lane]))); });
  for_each_lane(lanes,
                [&](unsigned lane) { warp.row(instruction.results[0])[lane] = extended(total); });
}

Handler reduction(Opcode& opcode) {
  return opcode.with_type([&]<class T>(T) -> Handler {
    if (opcode.take("add")) return reduce<T, std::plus<>>;
    if (opcode.take("and")) return reduce<T, std::bit_and<>>;
    if (opcode.take("or")) return reduce<T, std::bit_or<>>;
    if (opcode.take("xor")) return reduce<T, std::bit_xor<>>;
    if (opcode.take("min")) return reduce<T, decltype([](T a, T b) { return std::min(a, b); })>;
    if (opcode.take("max")) return reduce<T, decltype([](T a, T b) { return std::max(a, b); })>;
    return nullptr;
  });
}

enum class Shuffle { kUp, kDown, kButterfly, kIndex };

template <Shuffle kMode>
void shuffle(Warp& warp, const Instruction& instruction, Mask lanes) {
  for_each_lane(lanes, [&](int lane) {
    const int b = warp[instruction.sources[1]][lane] & 31;
    const U32 c = warp[instruction.sources[2]][lane];
    const int segment = c >> 8 & 31, first = lane & segment, limit = first | (c & 31 & ~segment);
    int from = kMode == Shuffle::kUp          ? lane - b
               : kMode == Shuffle::kDown      ? lane + b
               : kMode == Shuffle::kButterfly ? lane ^ b
                                              : first | (b & ~segment);
    const bool in_range = kMode == Shuffle::kUp ? from >= limit : from <= limit;
    if (!in_range) from = lane;
    // What an absent thread gives is undefined.
    warp.row(instruction.results[0])[lane] =
        U32((warp.present >> from & 1) != 0 ? warp.offered[from] : random_word());
    if (instruction.results.size() > 1) warp.row(instruction.results[1])[lane] = in_range;
  });
}

Mask ballot(const Warp& warp) {
  Mask votes = 0;
  for (unsigned lane = 0; lane < kLanes; ++lane) votes |= Mask(warp.offered[lane] & 1) << lane;
  return votes & warp.present;
}

// Gives all threads the same answer.
template <class Answer>
void tell(Warp& warp, const Instruction& instruction, Mask lanes) {
  Row answer;
  answer.fill(Answer{}(warp));
  warp.write(instruction.results[0], answer, lanes);
}

#define TELL(expression) tell<decltype([](const Warp& warp) -> Word { return expression; })>

Handler warp_meeting(Opcode& opcode) {
  if (opcode.stem == "bar") return warp_barrier;
  if (opcode.stem == "redux") return reduction(opcode);
  if (opcode.stem == "match" && opcode.take("any")) {
    return opcode.with_type([]<class T>(T) -> Handler { return match_any<T>; });
  }
  if (opcode.stem == "shfl" && opcode.take("b32")) {
    if (opcode.take("up")) return shuffle<Shuffle::kUp>;
    if (opcode.take("down")) return shuffle<Shuffle::kDown>;
    if (opcode.take("bfly")) return shuffle<Shuffle::kButterfly>;
    if (opcode.take("idx")) return shuffle<Shuffle::kIndex>;
  }
  if (opcode.stem == "vote" && opcode.take_any({"b32", "pred"})) {
    if (opcode.take("ballot")) return TELL(ballot(warp));
    if (opcode.take("any")) return TELL(ballot(warp) != 0);
    if (opcode.take("all")) return TELL(ballot(warp) == warp.present);
  }
  return nullptr;
}

// Only barrier 0, for the whole block.
Handler block_meeting(Opcode& opcode, Instruction& instruction) {
  instruction.aligned = opcode.stem == "bar" || opcode.take("aligned");
  const std::vector<Operand>& sources = instruction.sources;
  if (sources.empty() || !sources[0].constant || sources[0].row != 0) return nullptr;
  if (sources.size() == 1 && opcode.take("sync")) return nothing;
  if (sources.size() != 2 || !opcode.take("red") || !opcode.take_any({"pred", "u32"}))
    return nullptr;
  if (opcode.take("popc")) return TELL(warp.block.ayes);
  if (opcode.take("or")) return TELL(warp.block.ayes != 0);
  if (opcode.take("and")) return TELL(warp.block.ayes == warp.block.arrived);
  return nullptr;
}

}  // namespace

#undef TELL

Handler decode_control(Opcode& opcode, Instruction& instruction) {
  const std::string& stem = opcode.stem;
  const auto is = [&](Flow flow, Class kind) {
    instruction.flow = flow;
    instruction.kind = kind;
  };
  if (stem == "trap") return trap;
  if (stem == "trace") {
    instruction.kind = kTrace;
    return nothing;
  }
  if (stem == "clock") return read_clock;
  if (stem == "activemask" && opcode.take("b32")) return active_mask;
  if (stem == "nanosleep" && opcode.take("u32")) {
    instruction.yields = true;
    return nothing;
  }
  if (stem == "griddepcontrol" && opcode.take_any({"wait", "launch_dependents"})) return nothing;
  if (stem == "fence" || stem == "membar") {
    instruction.acquires = instruction.releases = true;
    instruction.sequential = stem == "membar" || opcode.take("sc");
    instruction.block_scope = opcode.take("cta");
    opcode.take("acq_rel");
    opcode.take_any({"gl", "gpu", "sys"});
    return fence;
  }
  if (stem == "bra" || stem == "ret" || stem == "exit") {
    opcode.take("uni");
    is(stem == "bra" ? Flow::kBranch : Flow::kExit, kJump);
    return nothing;
  }
  if (stem == "shfl" || stem == "vote" || stem == "match" || stem == "redux" ||
      (stem == "bar" && opcode.take("warp"))) {
    is(Flow::kMeetWarp, kWarpWide);
    instruction.members = instruction.sources.back();
    return opcode.take("sync") ? warp_meeting(opcode) : nullptr;
  }
  if (stem == "bar" || stem == "barrier") {
    is(Flow::kMeetBlock, kBarrier);
    return block_meeting(opcode, instruction);
  }
  return nullptr;
}

}  // namespace kperc::ptx
