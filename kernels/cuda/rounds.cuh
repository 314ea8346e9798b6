// The loop of a cooperative kernel. Rounds end at a grid barrier, not at the host: threads add to
// two counters, and after the barrier all read the same totals and take the same branch.
#pragma once

#include "kernels/cuda/batch.hpp"
#include "kernels/cuda/warp.cuh"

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
  KPERC_DEVICE explicit Rounds(const Batch& batch) : batch_(batch) {
    if (thread_in_grid() < kRoundWords) store(batch.round_words, thread_in_grid(), 0);
    sync_grid();
  }

  // This round's counters, which start at zero.
  [[nodiscard]] KPERC_DEVICE Words counters() const { return set_of(round_); }

  // A grid barrier. Gives zeros, as if the work were done, when the host has asked to stop.
  KPERC_DEVICE Totals finish() {
    const Words current = counters();
    const bool polls = ++round_ % kRoundsPerPoll == 0;
    if (polls && thread_in_grid() == 0 && host_flag_is_set(batch_.stop)) {
      KPERC_TRACE(stopped_inside_a_kernel);
      store(current, kStopped, 1);
    }
    sync_grid();
    // Three sets take turns: one is being read, one is about to be added to, and nobody touches
    // the third until the next barrier.
    if (thread_in_grid() < kSetWords) store(set_of(round_ + 1), thread_in_grid(), 0);
    if (polls && load(current, kStopped) != 0) return {};
    return {load(current, kFirst), load(current, kSecond)};
  }

  KPERC_DEVICE void note_links(std::uint32_t links) { links_ += links; }

  // Adds the kernel's work to the profile. Every thread must call this.
  KPERC_DEVICE void report() const {
    if (batch_.work.size == 0) return;
    if (thread_in_grid() == 0) atomic_add(batch_.work, kRoundsDone, Wide{round_});
    // One atomic a warp, or counting would lengthen the stage that is being timed.
    Wide links = links_;
    for (std::uint32_t distance = kWarpThreads / 2; distance > 0; distance /= 2) {
      const std::uint32_t other = thread_in_warp() ^ distance;
      const Wide high = shuffle(static_cast<std::uint32_t>(links >> 32), other);
      links += high << 32 | shuffle(static_cast<std::uint32_t>(links), other);
    }
    if (thread_in_warp() == 0 && links != 0) atomic_add(batch_.work, kLinksVisited, links);
  }

 private:
  static constexpr std::uint32_t kStopped = 2;
  static constexpr std::uint32_t kSetWords = 3;
  // Reading the flag crosses the PCIe bus.
  static constexpr std::uint32_t kRoundsPerPoll = 32;
  static_assert(kRoundWords == 3 * kSetWords);

  [[nodiscard]] KPERC_DEVICE Words set_of(std::uint32_t round) const {
    return batch_.round_words.slice(round % 3 * kSetWords, kSetWords);
  }

  const Batch& batch_;
  std::uint32_t round_ = 0;
  Wide links_ = 0;
};

}  // namespace kperc::gpu
