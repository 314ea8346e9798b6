// The loop of a cooperative kernel. Rounds end at a grid barrier, not at the host: threads add to
// two counters, and after the barrier all read the same totals and take the same branch.
#pragma once

#include "kernels/cuda/runtime/control.hpp"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {

struct Totals {
  std::uint32_t first = 0;
  std::uint32_t second = 0;
};

class Rounds {
 public:
  static constexpr std::uint32_t kFirst = 0;
  static constexpr std::uint32_t kSecond = 1;

  // Ends with a grid barrier.
  KPERC_DEVICE explicit Rounds(const Control& control) : control_(control) {
    if (thread_in_grid() < kRoundWords) store(control.round_words, thread_in_grid(), 0);
    if (thread_in_grid() == 0) started() = clock64();
    sync_grid();
  }

  // This round's counters, which start at zero.
  [[nodiscard]] KPERC_DEVICE Words counters() const { return set_of(round_); }

  // A grid barrier. Gives zeros, as if the work were done, when the host has asked to stop,
  // which is looked at now and then, or if it `polls`.
  KPERC_DEVICE Totals finish(bool polls = false) {
    const Words current = counters();
    polls |= ++round_ % kRoundsPerPoll == 0;
    if (thread_in_grid() == 0) {
      if (polls && host_flag_is_set(&control_.signals->stop)) {
        KPERC_TRACE(stopped_inside_a_kernel);
        store(current, kStopped, 1);
      }
      if (control_.pauses && clock64() - started() > kLongestLaunch) store(current, kLate, 1);
    }
    sync_grid();
    // Three sets take turns: one is being read, one is about to be added to, and nobody touches
    // the third until the next barrier.
    if (thread_in_grid() < kSetWords) store(set_of(round_ + 1), thread_in_grid(), 0);
    if (polls && load(current, kStopped) != 0) return {};
    return {load(current, kFirst), load(current, kSecond)};
  }

  // Whether the kernel must end now, to be resumed by `launch_until_done`. All threads ask after
  // the same `finish`, and only where a new launch could go on.
  [[nodiscard]] KPERC_DEVICE bool pauses() const {
    if (!control_.pauses || load(set_of(round_ - 1), kLate) == 0) return false;
    KPERC_TRACE(paused);
    if (thread_in_grid() == 0) control_.signals->paused = 1;
    return true;
  }

  KPERC_DEVICE void note_links(std::uint32_t links) { links_ += links; }

  // Adds the kernel's work to the profile. Every thread must call this.
  KPERC_DEVICE void report() const {
    if (control_.work.size == 0) return;
    if (thread_in_grid() == 0) atomic_add(control_.work, kRoundsDone, Wide{round_});
    // One atomic a warp, or counting would lengthen the stage that is being timed.
    const Wide links = warp_reduce(Wide{links_}, [](Wide a, Wide b) { return a + b; });
    if (thread_in_warp() == 0 && links != 0) atomic_add(control_.work, kLinksVisited, links);
  }

 private:
  static constexpr std::uint32_t kStopped = 2;
  static constexpr std::uint32_t kLate = 3;
  static constexpr std::uint32_t kSetWords = 4;
  // Reading the flag crosses the PCIe bus.
  static constexpr std::uint32_t kRoundsPerPoll = 32;
  // In cycles: about a tenth of the two seconds that Windows allows.
  static constexpr Wide kLongestLaunch = Wide{1} << 28;
  static_assert(kRoundWords == 3 * kSetWords);

  [[nodiscard]] KPERC_DEVICE static Wide& started() {
    __shared__ Wide cycle;
    return cycle;
  }

  [[nodiscard]] KPERC_DEVICE Words set_of(std::uint32_t round) const {
    return control_.round_words.slice(round % 3 * kSetWords, kSetWords);
  }

  const Control& control_;
  std::uint32_t round_ = 0;
  std::uint32_t links_ = 0;
};

}  // namespace kperc::gpu
