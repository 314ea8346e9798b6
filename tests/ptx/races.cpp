#include "tests/ptx/races.hpp"

#include <fmt/format.h>

#include "tests/ptx/warp.hpp"

namespace kperc::ptx {

void check_access(const Warp& warp, unsigned lane, const Place& place, bool writes, bool atomic) {
  const unsigned bytes =
      place.bytes >= 4 ? 15 : ((1U << place.bytes) - 1) << place.offset_in_word();
  const Event now{next_time(), warp.thread_in_grid(lane), std::uint8_t(bytes), atomic};
  const auto compare = [&](const Event& earlier, const char* kind) {
    if ((earlier.bytes & bytes) == 0 || (earlier.atomic && atomic)) return;
    if (precedes(earlier, warp, lane)) return;
    throw Fault(fmt::format("data race: thread {} {} what thread {} of block {} {}",
                            now.thread % kBlockStride, writes ? "writes" : "reads",
                            earlier.thread % kBlockStride, earlier.thread / kBlockStride, kind));
  };
  for (History& history : std::span(place.history, place.words())) {
    compare(history.write, "wrote");
    if (writes) {
      for (const Event& read : {history.atomic_read, history.read, history.other_read}) {
        compare(read, "read");
      }
      history.write = now;
    } else if (atomic) {
      history.atomic_read = now;
    } else {
      if (history.read.thread != now.thread) history.other_read = history.read;
      history.read = now;
    }
  }
}

}  // namespace kperc::ptx
