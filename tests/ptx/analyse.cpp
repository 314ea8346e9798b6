// What the scheduler needs to know about a kernel's flow of control.
#include <algorithm>

#include "tests/ptx/kernel.hpp"

namespace kperc::ptx {
namespace {

constexpr std::uint32_t kLongestSpin = 8;

// A run is a stretch of code that is entered only at its top and left only at its bottom.
void mark_runs(std::vector<Instruction>& code) {
  for (std::size_t at = 0; at + 1 < code.size(); ++at) {
    if (code[at].flow != Flow::kBranch) continue;
    code[at + 1].starts_run = code[code[at].target].starts_run = true;
  }
}

void mark_spins(std::vector<Instruction>& code) {
  for (std::uint32_t at = 0; at < code.size(); ++at) {
    const std::uint32_t top = code[at].target;
    if (code[at].flow != Flow::kBranch || top > at || at - top >= kLongestSpin) continue;
    const auto first = code.begin() + top, last = code.begin() + at + 1;
    if (std::any_of(first, last, [](const Instruction& each) { return each.polls; })) {
      std::for_each(first, last, [](Instruction& each) { each.kind = kSpin; });
    }
  }
}

// Numbers the code in post-order of a search backwards from the exit, counting down. An instruction
// is then more urgent than any that post-dominates it, so a warp that always runs its most urgent
// threads reconverges at the immediate post-dominator or sooner.
void rank(std::vector<Instruction>& code) {
  const std::size_t exit = code.size();
  std::vector<std::vector<std::size_t>> before(exit + 1);
  for (std::size_t at = 0; at < exit; ++at) {
    const Instruction& each = code[at];
    const bool leaves = each.flow == Flow::kBranch || each.flow == Flow::kExit;
    if (leaves) before[each.flow == Flow::kExit ? exit : each.target].push_back(at);
    if (!leaves || each.guarded) before[at + 1].push_back(at);
  }
  std::vector<bool> seen(exit);
  std::uint32_t urgency = exit;
  for (std::vector<std::size_t> path{exit}; !path.empty();) {
    std::vector<std::size_t>& untried = before[path.back()];
    if (untried.empty()) {
      if (path.back() != exit) code[path.back()].urgency = urgency--;
      path.pop_back();
      continue;
    }
    if (!seen[untried.back()]) path.push_back(untried.back());
    seen[untried.back()] = true;
    untried.pop_back();
  }
}

template <class Visit>
void for_each_register(Instruction& instruction, Visit visit) {
  const auto look = [&](Operand& operand, bool overwritten) {
    if (!operand.constant) visit(operand, overwritten);
  };
  look(instruction.guard, false);
  look(instruction.members, false);
  for (Operand& source : instruction.sources) look(source, false);
  for (Operand& result : instruction.results) look(result, !instruction.guarded);
}

// PTX names thousands of registers, too many to keep for every warp of a large grid. Those that
// live within one run share rows.
void share_rows(Kernel& kernel) {
  constexpr std::uint32_t kNone = ~0U;
  struct Life {
    std::uint32_t run = kNone, last = 0, row = kNone;
    bool brief = false;
  };
  std::vector<Life> lives(kernel.registers);
  for (std::uint32_t at = 0, run = 0; at < kernel.code.size(); ++at) {
    run += kernel.code[at].starts_run;
    for_each_register(kernel.code[at], [&](const Operand& operand, bool overwritten) {
      Life& life = lives[operand.row];
      life.brief = life.run == kNone ? overwritten : life.brief && life.run == run;
      life.run = run;
      life.last = at;
    });
  }
  kernel.registers = 0;
  std::vector<std::uint32_t> spare;
  for (std::uint32_t at = 0; at < kernel.code.size(); ++at) {
    std::vector<std::uint32_t> ended;
    for_each_register(kernel.code[at], [&](Operand& operand, bool) {
      Life& life = lives[operand.row];
      if (life.row == kNone && life.brief && !spare.empty()) {
        life.row = spare.back();
        spare.pop_back();
      }
      if (life.row == kNone) life.row = kernel.registers++;
      operand.row = life.row;
      if (life.brief && life.last == at) {
        ended.push_back(life.row);
        life.brief = false;
      }
    });
    spare.insert(spare.end(), ended.begin(), ended.end());
  }
  for (auto& [name, row] : kernel.specials) row = lives[row].row;
}

}  // namespace

void analyse(Kernel& kernel) {
  mark_runs(kernel.code);
  mark_spins(kernel.code);
  rank(kernel.code);
  share_rows(kernel);
}

}  // namespace kperc::ptx
