#include "tests/ptx/races.hpp"

#include <fmt/format.h>

#include "tests/ptx/warp.hpp"

namespace kperc::ptx {
namespace {

bool same_thread(const Access& a, const Access& b) {
  return a.block == b.block && a.thread == b.thread;
}

bool ordered(const Warp& warp, const Access& earlier, const Access& now) {
  if (earlier.epoch != now.epoch || same_thread(earlier, now)) return true;
  if (earlier.block != now.block) return false;
  const Warp& theirs = *warp.block.warps[earlier.thread / kLanes];
  if (earlier.time < theirs.block_met_at) return true;
  return &theirs == &warp &&
         earlier.time < warp.met_at[now.thread % kLanes][earlier.thread % kLanes];
}

}  // namespace

void check_access(const Warp& warp, unsigned lane, History& history, unsigned bytes, bool writes,
                  bool atomic) {
  const Access now{warp.block.epoch,
                   static_cast<std::uint32_t>(warp.block.number),
                   warp.clock,
                   static_cast<std::uint16_t>(warp.first_thread() + lane),
                   static_cast<std::uint8_t>(bytes),
                   atomic};
  const auto compare = [&](const Access& earlier, const char* kind) {
    if ((earlier.bytes & bytes) == 0 || (earlier.atomic && atomic)) return;
    if (ordered(warp, earlier, now)) return;
    throw Fault(fmt::format("data race: thread {} {} what thread {} of block {} {}", now.thread,
                            writes ? "writes" : "reads", earlier.thread, earlier.block, kind));
  };
  compare(history.write, "wrote");
  if (writes) {
    for (const Access& read : {history.atomic_read, history.read, history.other_read}) {
      compare(read, "read");
    }
    history.write = now;
  } else if (atomic) {
    history.atomic_read = now;
  } else {
    if (!same_thread(history.read, now)) history.other_read = history.read;
    history.read = now;
  }
}

}  // namespace kperc::ptx
