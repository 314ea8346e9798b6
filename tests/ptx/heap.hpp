// The memory that kernels may reach: device allocations and page-locked host memory.
#pragma once

#include <algorithm>
#include <map>
#include <span>
#include <vector>

#include "tests/ptx/common.hpp"
#include "tests/ptx/races.hpp"

namespace kperc::ptx {

// A generic address at or a little above these is in the block's or the thread's own memory.
constexpr Word kSharedWindow = Word{1} << 61;
constexpr Word kLocalWindow = Word{1} << 60;

// kReadOnly is ld.global.nc, which is undefined for a word that the same launch writes.
enum Use : std::uint32_t { kRead = 0, kReadOnly = 1, kWrite = 2 };

// A device address holds its allocation's number, which is never reused. So no overrun reaches
// another allocation, no stale pointer a live one, and the host crashes if it follows one. Inside a
// kernel it also holds the number of the `gpu::Array` that it came from, whose bounds then apply.
class Heap {
 public:
  // Zero when there is no room.
  Word allocate(Word bytes, int device);
  void release(Word address);
  void* allocate_host(Word bytes);
  void release_host(void* memory);
  [[nodiscard]] Word held(int device) { return held_[device]; }
  [[nodiscard]] static bool on_device(Word address) { return address >= kDeviceBase; }
  [[nodiscard]] bool is_page_locked(Word address, Word bytes) const;

  // Numbers the arrays among a kernel's parameters.
  void begin_launch(int device, std::span<char> parameters);
  // Throws unless all the bytes lie in one live allocation.
  char* locate(Word address, Word bytes);

  // The same for a kernel, whose accesses are aligned.
  char* access(Word address, Word bytes, Use use) {
    if (!on_device(address)) return locate(address, bytes);
    const View& view = views_[address >> kViewShift & kViewMask];
    address &= ~(kViewMask << kViewShift);
    if (address < view.first || address + bytes > view.end) throw_overrun(view, address);
    const Word number = number_of(address);
    const Word offset = address & kOffsetMask;
    if (number >= allocations_.size() || offset + bytes > allocations_[number].bytes.size()) {
      return locate(address, bytes);
    }
    Allocation& allocation = allocations_[number];
    if (allocation.device != device_) throw Fault("the memory of another GPU");
    for (Word word = offset / 4; use != kRead && word < (offset + bytes) / 4; ++word) {
      std::uint32_t& uses = allocation.uses[word];
      uses = std::max(uses, launch_) | use;
      if (uses % 4 == (kReadOnly | kWrite)) throw Fault("ld.global.nc of a word that is written");
    }
    return allocation.bytes.data() + offset;
  }

  // That of the word at an address which `access` has passed.
  History* history(Word address);

 private:
  static constexpr Word kDeviceBase = Word{1} << 62;
  static constexpr int kOffsetBits = 34;
  static constexpr Word kOffsetMask = (Word{1} << kOffsetBits) - 1;
  static constexpr int kViewShift = 55;
  static constexpr Word kViewMask = 127;

  struct Allocation {
    int device = 0;
    std::vector<char> bytes;
    // For each 4 bytes, `launch_` plus the uses in that launch.
    std::vector<std::uint32_t> uses;
    std::vector<History> histories;
  };
  struct View {
    Word first = 0;
    Word end = ~Word{0};
  };

  static Word number_of(Word address) {
    return (address & ((Word{1} << kViewShift) - 1)) >> kOffsetBits;
  }
  [[noreturn]] static void throw_overrun(const View& view, Word address);

  std::vector<Allocation> allocations_;
  std::array<View, kViewMask + 1> views_;
  std::map<Word, Word> host_bytes_;
  // For each 32 bytes of host memory that this launch has used.
  std::map<Word, std::array<History, 8>> host_histories_;
  std::map<int, Word> held_;
  std::uint32_t launch_ = 0;
  int device_ = 0;
};

}  // namespace kperc::ptx
