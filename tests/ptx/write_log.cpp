#include "tests/ptx/write_log.hpp"

#include <algorithm>
#include <cstring>

#include "tests/ptx/warp.hpp"

namespace kperc::ptx {
namespace {

// A write that so many threads have read, a little over a warp, has reached all.
constexpr unsigned kMostReaders = 40;

// In sixteenths, a load's chance of going back one more write. With the first, polling ends.
constexpr std::array<unsigned, 4> kStaleness{0, 8, 15, 15};

U32 newest_of(const History& history, const Warp& warp) {
  return history.written_at > warp.grid.began ? history.newest : 0;
}

}  // namespace

bool WriteLog::is_known(const Write& write, const Warp& warp, unsigned lane) const {
  if (write.readers == kMostReaders || precedes({write.time, write.thread}, warp, lane))
    return true;
  for (U32 at = write.last_reader; at != 0; at = readers_[at].previous) {
    if (precedes({readers_[at].time, readers_[at].thread}, warp, lane)) return true;
  }
  return false;
}

void WriteLog::write(Warp& warp, unsigned lane, const Instruction& instruction,
                     const Place& place) {
  release(warp, lane, instruction);
  Viewpoint& view = warp.viewpoints[lane];
  const Word time = next_time();
  for (Word word = 0; word < place.words(); ++word) {
    History& history = place.history[word];
    Write write{.time = time,
                .thread = warp.thread_in_grid(lane),
                .previous = newest_of(history, warp),
                .offset = std::uint8_t(place.offset_in_word()),
                .bytes = std::uint8_t(std::min<Word>(place.bytes, 4))};
    std::memcpy(write.overwritten.data(), place.memory + 4 * word, write.bytes);
    write.carried = writes_[write.previous].carried;
    if (!instruction.results.empty()) view.offered.add(write.carried);
    if (instruction.atomic) write.carried.add(view.released);
    history.written_at = time;
    history.newest = writes_.size();
    writes_.push_back(std::move(write));
  }
}

void WriteLog::read(Warp& warp, unsigned lane, const Instruction& instruction, const Place& place,
                    char* to) {
  // For each word, its value and the write that gave it.
  char values[32];
  std::array<Write*, 8> newest;
  const std::span<Write*> seen(newest.data(), place.words());
  std::memcpy(values + place.offset_in_word(), place.memory, place.bytes);
  for (Word word = 0; word < seen.size(); ++word) {
    seen[word] = &writes_[newest_of(place.history[word], warp)];
  }
  const auto known = [&](const Write* write) { return is_known(*write, warp, lane); };
  if (settings().unkind && !std::ranges::all_of(seen, known)) {
    for (const unsigned chance = kStaleness[random_below(4)]; random_below(16) < chance;) {
      // The words of one write go back together.
      const Word time = std::ranges::max(seen, {}, &Write::time)->time;
      if (std::ranges::any_of(seen,
                              [&](auto* each) { return each->time == time && known(each); })) {
        break;
      }
      for (Word word = 0; word < seen.size(); ++word) {
        const Write& undone = *seen[word];
        if (undone.time != time) continue;
        std::memcpy(values + 4 * word + undone.offset, undone.overwritten.data(), undone.bytes);
        seen[word] = &writes_[undone.previous];
      }
    }
    for (Write* const write : seen) {
      if (known(write)) continue;
      readers_.push_back({next_time(), warp.thread_in_grid(lane), write->last_reader});
      write->last_reader = readers_.size() - 1;
      ++write->readers;
    }
  }
  for (const Write* const write : seen) {
    if (instruction.atomic) warp.viewpoints[lane].offered.add(write->carried);
  }
  std::memcpy(to, values + place.offset_in_word(), place.bytes);
}

}  // namespace kperc::ptx
