// Every point of a curve at once, on 64 realizations, with a byte for each node and realization.
//
// The step at which a node joins the core is the least solution of
//     t(v) = min(reinforced step, max(spared step, k-th smallest t among its neighbours)),
// which raising t from below finds. The step at which it joins a pivot's component is a flood that
// lowers f(v) to max(t(v), smallest f among its neighbours). Counting both by step gives the curve.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/cpu/node_steps.hpp"
#include "kernels/cpu/simd/steps.hpp"
#include "kernels/cpu/workspace.hpp"
#include "kernels/staged.hpp"

namespace kperc::cpu {

inline constexpr std::size_t kMostByteSteps = 255;

// It serves one thread and one graph.
class StepPlanes {
 public:
  explicit StepPlanes(const Layout& layout);

  static std::uint64_t bytes_for(Extent extent);

  // On the realizations from 32 * first_word. It gives up and returns false on a cascade so long
  // that single realizations would finish it sooner.
  bool run(const Job& job, const SteppedCurve& curve, std::uint64_t first_word, Profile& profile);

  [[nodiscard]] const Sizes& sizes(std::size_t step, std::size_t lane) const {
    return sizes_[step * kStepLanes + lane];
  }

 private:
  using LaneSteps = std::array<std::uint8_t, kStepLanes>;

  void sample(const StepTable& table, std::uint8_t* plane);
  void sample_by_draws(const StepTable& table, std::uint8_t* plane);
  void sample_nodes(const SteppedCurve& curve);
  bool settle(StepRound round, const std::function<RoundWork(const StepRound&)>& run_round);
  // By step and lane, the nodes whose step is that or lower.
  [[nodiscard]] std::vector<std::uint32_t> count_up_to(const std::uint8_t* plane) const;
  void place_pivots();
  [[nodiscard]] LaneSteps decided_from(std::span<const std::uint32_t> flooded) const;
  LaneSteps flood();
  void label_below(const LaneSteps& limits);
  void label_lane(std::size_t lane, std::size_t limit, std::span<const NodeId> arrivals);
  [[nodiscard]] bool is_wanted(std::size_t lane) const {
    return first_realization_ + lane - job_->first_realization < job_->realizations;
  }

  const Layout& layout_;
  Buffer<std::uint8_t> joins_;
  // The reinforced steps while pruning, and then the flood's bounds.
  Buffer<std::uint8_t> bounds_;
  Buffer<std::uint8_t> flooded_;
  Buffer<std::uint8_t> awake_;
  LaneSpace lane_;
  NodeSteps draws_;
  std::vector<Sizes> sizes_;

  const Job* job_ = nullptr;
  Profile* profile_ = nullptr;
  std::uint64_t first_realization_ = 0;
  std::uint8_t steps_ = 0;
};

}  // namespace kperc::cpu
