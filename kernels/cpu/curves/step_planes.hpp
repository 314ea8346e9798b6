// Every point of a curve at once, on 64 realizations, with a byte for each node and realization.
//
// The step at which a node joins the core is the least solution of
//     t(v) = min(reinforced step, max(spared step, k-th smallest t among its neighbours)),
// which raising t from below finds. The step at which it joins a pivot's component is a flood that
// lowers f(v) to max(t(v), smallest f among its neighbours). Counting both by step gives the curve.
// With layers the k-th smallest is the largest of theirs, and along the links a neighbour counts
// from the step of its link at the earliest.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/cpu/node_steps.hpp"
#include "kernels/cpu/planes/workspace.hpp"
#include "kernels/cpu/simd/steps.hpp"
#include "kernels/cpu/walk/link_walk.hpp"

namespace kperc::cpu {

inline constexpr std::size_t kMostByteSteps = 255;

// It serves one thread.
class StepPlanes {
 public:
  static std::uint64_t bytes_for(const Job& job);

  // For each instance.
  void reset(const Task& task, const Layout& layout);

  // Records the 64 realizations from `first`, a multiple of 32. It gives up and returns false on a
  // cascade so long that single realizations would finish it sooner.
  bool run(const SteppedCurve& curve, std::uint64_t first, Profile& profile);

 private:
  using LaneSteps = std::array<std::uint8_t, kStepLanes>;

  void take_links();
  void sample(const StepTable& table, std::uint8_t* plane);
  void sample_by_level(const StepTable& table, std::uint8_t* plane);
  void sample_by_draws(const StepTable& table, std::uint8_t* plane);
  void sample_nodes();
  bool settle(StepRound round, RoundWork (*run_round)(const StepRound&));
  void record_corona(StepRound round);
  // By step and lane, the nodes whose step is that or lower.
  [[nodiscard]] std::vector<std::uint32_t> count_up_to(const std::uint8_t* plane) const;
  void place_pivots();
  [[nodiscard]] LaneSteps decided_from(std::span<const std::uint32_t> flooded) const;
  LaneSteps flood();
  void label_below(const LaneSteps& limits);
  void label_lane(std::size_t lane, std::size_t limit, std::span<const NodeId> arrivals);
  void label_links_below(const LaneSteps& limits);
  [[nodiscard]] bool is_wanted(std::size_t lane) const {
    return first_ + lane - task_->job.first_realization < task_->job.realizations;
  }
  [[nodiscard]] std::uint32_t core(std::size_t step, std::size_t lane) const {
    return cores_[step * kStepLanes + lane];
  }
  void record(std::size_t step, std::size_t lane, const Parts& parts) const {
    task_->record(curve_->points[step], first_ + lane, core(step, lane), parts);
  }
  // An odd number of cache lines, so that the lanes of one node do not compete for one cache set.
  [[nodiscard]] std::size_t lane_stride() const { return layout_->padded_nodes | kStepLanes; }

  const Task* task_ = nullptr;
  const Layout* layout_ = nullptr;
  GrowingBuffer<std::uint8_t> joins_;
  // The reinforced steps while pruning, and then the flood's bounds.
  GrowingBuffer<std::uint8_t> bounds_;
  GrowingBuffer<std::uint8_t> flooded_;
  GrowingBuffer<std::uint8_t> others_;
  GrowingBuffer<std::uint8_t> awake_;
  Extent lane_extent_;
  std::unique_ptr<LaneSpace> lane_;
  NodeSteps draws_;
  LinkWalk walk_;

  // What depends on the curve and not on the lanes.
  const SteppedCurve* curve_ = nullptr;
  std::uint8_t steps_ = 0;
  KeptRows kept_rows_;
  Rows rows_;
  GrowingBuffer<std::uint32_t> needs_;
  Rule rule_;
  // Empty and null, unless the curve goes along the links.
  std::vector<std::uint32_t> link_counts_;
  const std::uint8_t* arc_steps_ = nullptr;
  GrowingBuffer<std::uint8_t> arc_room_;

  Profile* profile_ = nullptr;
  std::uint64_t first_ = 0;
  std::vector<std::uint32_t> cores_;
};

}  // namespace kperc::cpu
