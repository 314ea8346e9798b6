// Describes the points of a task as jobs for a backend.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "src/plan/plan.hpp"

namespace kperc {

// Points that share their orders of nodes, and so one job.
struct Call {
  // Where they are among the points asked for.
  std::vector<std::uint32_t> slots;
  // By slot, and then with `kBenefitTally` the points without reinforcement that these lack.
  std::vector<Point> points;
  std::vector<std::size_t> baselines;
  std::uint32_t scheme = 0;
  std::uint32_t attack = 0;
};

// It serves one size. A job stays sound as long as this, its `Call` and the task do.
class Jobs {
 public:
  Jobs(const Task& task, std::uint32_t size);

  [[nodiscard]] const Instances& network() const { return network_; }

  [[nodiscard]] std::vector<Call> calls_for(std::span<const std::uint32_t> points) const;

  // On `count` instances from the plan's `instance` on.
  [[nodiscard]] Job job_for(const Call& call, std::uint32_t instance, std::uint32_t count) const;

  // Makes the job share its graphs with the others that pass through here on the same instances,
  // and on one instance its orders too, of which at most `most_orders` are kept.
  void share(Job& job, const Call& call, std::size_t most_orders);

 private:
  template <class Order>
  using Orders = std::map<std::pair<std::uint32_t, Point>, OrderOn<Order>>;

  const Task& task_;
  std::uint32_t size_;
  std::vector<AliasColumn> columns_;
  Instances network_;
  std::vector<Point> levels_;

  // The first and the number of the instances that the following belong to.
  std::pair<std::uint32_t, std::uint32_t> shared_{0, 0};
  decltype(Instances::graph) graphs_;
  Orders<ReinforcementOrder> schemes_;
  Orders<FailureOrder> attacks_;
};

}  // namespace kperc
