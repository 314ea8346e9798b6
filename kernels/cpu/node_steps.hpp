// Who is picked in one realization. A curve's points are its steps, numbered from the lowest level.
// A node's step for a purpose is the first at which it is picked, or the number of steps if it
// never is.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/cpu/buffer.hpp"
#include "kernels/cpu/machine.hpp"
#include "kernels/model/curves.hpp"

namespace kperc::cpu {

inline constexpr std::array kPickingPurposes{Purpose::kFailure, Purpose::kReinforcement,
                                             Purpose::kOtherNeed};

inline std::uint64_t level_of(const Point& point, Purpose purpose) {
  if (purpose == Purpose::kFailure) return point.spared;
  return purpose == Purpose::kReinforcement ? point.reinforced : point.others;
}

// Whether `level` picks the same nodes in every realization.
bool is_fixed_level(const Job& job, Purpose purpose, std::uint64_t level);

// From a draw or a rank to its step, mostly by its top bits alone.
class StepTable {
 public:
  static constexpr unsigned kBits = 12;
  // Marks an entry whose values do not all have its step.
  static constexpr std::uint32_t kOpen = 1U << 31;

  StepTable(const Job& job, Purpose for_purpose, std::span<const std::uint32_t> points);

  [[nodiscard]] const std::uint32_t* entries() const { return entries_.data(); }
  [[nodiscard]] std::uint64_t first_level() const { return levels_.front(); }

  [[nodiscard]] std::uint32_t step_of(std::uint32_t value) const {
    std::uint32_t step = entries_[std::min<std::size_t>(value >> shift_, entries_.size() - 1)];
    if (step < kOpen) return step;
    if (is_flat) return value < levels_[0] ? 0 : levels_.size();
    for (step -= kOpen; step < levels_.size() && levels_[step] <= value;) ++step;
    return step;
  }

  Purpose purpose;
  // The values are draws, and not ranks.
  bool of_draws;
  // Some step differs between realizations.
  bool is_random = false;
  // All steps have one level.
  bool is_flat;

 private:
  std::vector<std::uint64_t> levels_;
  unsigned shift_ = 0;
  std::vector<std::uint32_t> entries_;
};

struct SteppedCurve {
  SteppedCurve(const Job& job, std::vector<std::uint32_t> rising);

  // The job's, by step.
  std::vector<std::uint32_t> points;
  StepTable spared;
  StepTable reinforced;
  StepTable others;
};

// The job's curves, cut into nearly equal pieces of no more than `most_steps`.
std::vector<Curve> cut_curves(const Job& job, std::size_t most_steps);
std::vector<SteppedCurve> stepped(const Job& job, std::span<const Curve> curves);

// An attack's ranks in a few consecutive realizations, which all of a job's curves share. Threads
// may ask for different ones at once.
class KeptRanks {
 public:
  // For each instance.
  void reset(const Task& task, std::size_t realizations);
  std::span<const std::uint32_t> of(const Task& task, std::uint64_t realization);

 private:
  GrowingBuffer<std::uint32_t> ranks_;
  std::vector<std::uint64_t> held_;
};

// Draws for one realization at a time, in the graph's own numbering. It serves one thread.
class NodeSteps {
 public:
  // For each instance, with how many consecutive realizations are filled in turn.
  void reset(const Task& task, std::size_t lanes);

  // For bytes and for 32-bit steps.
  template <class Step>
  void fill(const Task& task, const StepTable& table, std::uint64_t realization,
            std::span<Step> steps);

  // Each node's place in the order of failure, from the last to fail, plus one.
  void fill_places(const Task& task, std::uint64_t realization, std::span<std::uint32_t> places);
  // After that, without an attack.
  [[nodiscard]] std::uint32_t draw_of_rank(std::uint32_t rank) const {
    return sorted_.data()[rank] >> 32;
  }

 private:
  const std::uint16_t* draw_tops(Stream stream, Purpose purpose, std::uint64_t realization,
                                 NodeId nodes);
  template <class Step>
  void step_by_order(Stream stream, const StepTable& table, std::uint64_t realization,
                     std::span<Step> steps);

  KeptRanks ranks_;
  bool draws_words_ = false;
  // The pairs of `draw_prefixes` for this purpose and word.
  std::optional<std::pair<Purpose, std::uint64_t>> drawn_;
  GrowingBuffer<std::uint32_t> prefixes_;
  GrowingBuffer<std::uint16_t> tops_;
  GrowingBuffer<NodeId> open_;
  GrowingBuffer<std::uint32_t> values_;
  GrowingBuffer<std::uint32_t> starts_;
  GrowingBuffer<std::uint64_t> sorted_;
};

}  // namespace kperc::cpu
