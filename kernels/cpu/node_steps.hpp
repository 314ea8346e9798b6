// A curve's points are its steps, numbered from the lowest level. A node's step for a purpose is
// the first at which it is picked, or the number of steps if it never is.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/cpu/buffer.hpp"
#include "kernels/staged.hpp"

namespace kperc::cpu {

// From a draw or a rank to its step, mostly by its top bits alone.
class StepTable {
 public:
  static constexpr unsigned kBits = 12;
  // Marks an entry whose values do not all have its step.
  static constexpr std::uint32_t kOpen = 1U << 31;

  StepTable(const Job& job, NodeId nodes, Purpose for_purpose, std::span<const Point> steps);

  [[nodiscard]] const std::uint32_t* entries() const { return entries_.data(); }
  [[nodiscard]] std::uint64_t first_level() const { return levels_.front(); }

  [[nodiscard]] std::uint32_t step_of(std::uint32_t value) const {
    std::uint32_t step = entries_[std::min<std::size_t>(value >> shift_, entries_.size() - 1)];
    if (step < kOpen) return step;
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
  unsigned shift_;
  std::vector<std::uint32_t> entries_;
};

struct SteppedCurve {
  SteppedCurve(const Job& job, NodeId nodes, Axis along, std::vector<Point> rising);

  Axis axis;
  std::vector<Point> steps;
  StepTable spared;
  StepTable reinforced;
};

SteppedCurve stepped(const Job& job, NodeId nodes, const Curve& curve);

// Draws for one realization at a time, in the graph's own numbering. It serves one thread.
class NodeSteps {
 public:
  // For bytes and for 32-bit steps.
  template <class Step>
  void fill(const Job& job, const StepTable& table, std::uint64_t realization,
            std::span<Step> steps);

  // Every (draw << 32 | node), rising. It lasts until the next call of either function.
  std::span<const std::uint64_t> sorted_draws(Stream stream, Purpose purpose,
                                              std::uint64_t realization, NodeId nodes);

 private:
  std::span<const std::uint32_t> ranks(const Job& job, Purpose purpose, std::uint64_t realization,
                                       NodeId nodes);

  GrowingBuffer<std::uint32_t> values_;
  GrowingBuffer<std::uint32_t> starts_;
  GrowingBuffer<std::uint64_t> sorted_;
};

}  // namespace kperc::cpu
