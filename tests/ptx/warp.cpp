// Scheduling within a warp.
#include "tests/ptx/warp.hpp"

#include <algorithm>

namespace kperc::ptx {
namespace {

// After so many polls the most urgent threads give way once, as they may be waiting for the others.
constexpr unsigned kPatience = 64;

unsigned lowest(Mask lanes) { return std::countr_zero(lanes); }

unsigned any_of(Mask lanes) {
  const unsigned turn = random_below(kLanes);
  return (lowest(std::rotr(lanes, turn)) + turn) % kLanes;
}

Word coordinate(Word index, const Triple& size, int axis) {
  for (int lower = 0; lower < axis; ++lower) index /= size[lower];
  return index % size[axis];
}

}  // namespace

Word Warp::special(const std::string& name, unsigned lane) const {
  const int axis = name.back() - 'x';
  const Mask below = (Mask{1} << lane) - 1;
  if (name.starts_with("%tid.")) return coordinate(first_thread_ + lane, grid.block_size, axis);
  if (name.starts_with("%ctaid.")) return coordinate(block.number, grid.size, axis);
  if (name.starts_with("%ntid.")) return grid.block_size.at(axis);
  if (name.starts_with("%nctaid.")) return grid.size.at(axis);
  if (name == "%envreg1") return grid.workspace >> 32;
  if (name == "%envreg2") return std::uint32_t(grid.workspace);
  if (name == "%laneid") return lane;
  if (name == "%lanemask_lt") return below;
  if (name == "%lanemask_le") return below << 1 | 1;
  if (name == "%lanemask_ge") return ~below;
  if (name == "%lanemask_gt") return ~below << 1;
  if (name == "%lanemask_eq") return below + 1;
  if (name == "%warpid") return first_thread_ / kLanes;
  throw Fault("unknown special register " + name);
}

void Warp::start() {
  const Word threads = std::min<Word>(volume(grid.block_size) - first_thread_, kLanes);
  alive_ = ~Mask{0} >> (kLanes - threads);
  pc_.fill(0);
  if (grid.watched) viewpoints.fill({});
  local.resize(kLanes * end_of(grid.kernel.local));
  fill_with_rubbish(local.data(), local.size());
  for (const auto& [name, row] : grid.kernel.specials) {
    for (unsigned lane = 0; lane < kLanes; ++lane) registers_[row][lane] = special(name, lane);
  }
  enlist();
}

void Warp::run(int turn) {
  while (turn > 0 && runnable() != 0) turn = advance(choose(), turn);
}

std::string Warp::describe() const {
  std::string text;
  for (Mask left = alive_; left != 0; left &= ~together_with(lowest(left))) {
    const Instruction& at = instruction_of(lowest(left));
    text += "\n  block " + std::to_string(block.number) + ", thread " +
            std::to_string(first_thread_ + lowest(left)) + ": " + at.opcode + " at PTX line " +
            std::to_string(at.line);
  }
  return text;
}

Mask Warp::truth(Operand predicate) const {
  const Row& values = (*this)[predicate];
  Word lanes = 0;
  for (Word i = 0; i < kLanes; ++i) lanes |= (values[i] & 1) << i;
  return predicate.negated ? ~lanes : lanes;
}

Mask Warp::together_with(unsigned lane) const {
  const std::uint32_t pc = pc_[lane];
  Mask lanes = 0;
  for (unsigned i = 0; i < kLanes; ++i) lanes |= Mask(pc_[i] == pc) << i;
  return lanes;
}

void Warp::jump(Mask lanes, std::uint32_t to) {
  for (unsigned i = 0; i < kLanes; ++i) pc_[i] ^= (pc_[i] ^ to) & -(lanes >> i & 1);
}

// Threads that are at one instruction. A wild schedule takes any, and sometimes only some of those.
Mask Warp::choose() {
  const Mask able = runnable();
  if (settings().wild || polls_ > kPatience) {
    polls_ = 0;
    const unsigned lane = any_of(able);
    const Mask some = settings().wild && random_below(8) == 0 ? Mask(random_word()) : ~Mask{0};
    return together_with(lane) & able & (some | Mask{1} << lane);
  }
  Mask chosen = 0;
  for (Mask left = able; left != 0;) {
    const Mask group = together_with(lowest(left)) & able;
    if (chosen == 0 ||
        instruction_of(lowest(group)).urgency > instruction_of(lowest(chosen)).urgency) {
      chosen = group;
    }
    left &= ~group;
  }
  return chosen;
}

// Runs `lanes` until there is something to choose again, and returns what is left of the turn.
int Warp::advance(Mask lanes, int turn) {
  const Instruction* const code = grid.kernel.code.data();
  const bool alone = lanes == runnable();
  std::uint32_t pc = pc_[lowest(lanes)];
  try {
    do {
      const Instruction& instruction = code[pc];
      const Mask enabled = instruction.guarded ? lanes & truth(instruction.guard) : lanes;
      ++instruction.issued;
      instruction.threads += std::popcount(lanes);
      --turn;
      if (enabled != 0 && instruction.flow != Flow::kNext) {
        jump(lanes & ~enabled, pc + 1);
        jump(enabled, pc);
        change_flow(instruction, enabled);
        if (instruction.kind != kSpin) return turn;
        ++polls_;
        return 0;
      }
      if (enabled != 0) instruction.run(*this, instruction, enabled);
      if (instruction.yields) turn = 0;
      ++pc;
    } while (turn > 0 && (alone || !code[pc].starts_run));
  } catch (const Fault& fault) {
    throw Fault(fault.what() + ("\n  " + code[pc].opcode) + " at PTX line " +
                std::to_string(code[pc].line) + ", block " + std::to_string(block.number) +
                ", warp " + std::to_string(first_thread_ / kLanes));
  }
  jump(lanes, pc);
  return turn;
}

void Warp::change_flow(const Instruction& instruction, Mask lanes) {
  if (instruction.flow == Flow::kBranch) {
    jump(lanes, instruction.target);
  } else if (instruction.flow == Flow::kExit) {
    alive_ &= ~lanes;
    block.alive -= std::popcount(lanes);
    end_full_meetings(meeting_);
    end_barrier_if_full();
  } else if (instruction.flow == Flow::kMeetBlock) {
    barred_ |= lanes;
    block.arrived += std::popcount(lanes);
    block.ayes += std::popcount(lanes & truth(instruction.sources.back()));
    end_barrier_if_full();
  } else {
    const Row &members = (*this)[instruction.members], &values = (*this)[instruction.sources[0]];
    for_each_lane(lanes, [&](unsigned lane) {
      members_[lane] = members[lane];
      offered[lane] = values[lane] ^ instruction.sources[0].negated;
      if ((members_[lane] >> lane & 1) == 0) throw Fault("wrong mask: a thread is not in its own");
    });
    meeting_ |= lanes;
    end_full_meetings(lanes);
  }
}

// Threads meet at any instructions of one kind, if they name the same members.
void Warp::end_full_meetings(Mask candidates) {
  while (candidates != 0) {
    const unsigned first = lowest(candidates);
    Mask agreed = 0;
    for (unsigned i = 0; i < kLanes; ++i) agreed |= Mask(members_[i] == members_[first]) << i;
    agreed &= meeting_;
    candidates &= ~agreed;
    if (agreed != (members_[first] & alive_)) continue;
    for_each_lane(agreed & ~together_with(first), [&](unsigned lane) {
      if (instruction_of(lane).run == instruction_of(first).run) return;
      throw Fault("threads meet at instructions of different kinds" + describe());
    });
    meeting_ &= ~agreed;
    go_on(agreed);
  }
}

void Warp::end_barrier_if_full() {
  if (block.arrived == 0 || block.arrived != block.alive) return;
  if (grid.watched) order_block(block);
  for (const auto& warp : block.warps) {
    const Mask lanes = warp->barred_;
    if (lanes == 0) continue;
    if (warp->instruction_of(lowest(lanes)).aligned &&
        (lanes & ~warp->together_with(lowest(lanes))) != 0) {
      throw Fault("a warp is divided at an aligned barrier" + warp->describe());
    }
    warp->barred_ = 0;
    warp->go_on(lanes);
    warp->enlist();
  }
  block.arrived = block.ayes = 0;
}

// Gives threads the results of the meeting that they wait at, and moves them past it.
void Warp::go_on(Mask lanes) {
  present = lanes;
  std::array<Mask, kLanes> groups;
  auto end = groups.begin();
  for (; lanes != 0; lanes &= ~*end++) *end = together_with(lowest(lanes)) & lanes;
  std::for_each(groups.begin(), end, [&](Mask group) {
    const Instruction& instruction = instruction_of(lowest(group));
    instruction.run(*this, instruction, group);
    jump(group, pc_[lowest(group)] + 1);
  });
}

void Warp::enlist() {
  if (!listed) grid.ready.push_back(this);
  listed = true;
}

}  // namespace kperc::ptx
