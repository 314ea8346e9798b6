// A few realizations of a small graph cannot keep many cores busy, and generating it takes one. So
// a rank with many instances to do runs several side by side, each on its share of the threads.
// Several GPUs share a rank's work in the same way.
#pragma once

#include <atomic>
#include <deque>
#include <optional>

#include "src/compute/evaluator.hpp"

namespace kperc {

// How many of the order's instances to run at once. No choice here changes a result.
unsigned instances_at_once(const Plan& plan, const Method& method, const Order& order);

class EvaluatorGroup {
 public:
  EvaluatorGroup(const Task& task, const Method& method, const std::atomic<bool>& stop)
      : task_(task), method_(method), stop_(stop) {}

  // Several threads may call `deliver` at once. Returns the realizations that make a batch.
  std::uint32_t compute(const Order& order, const Evaluator::Delivery& deliver);

 private:
  std::uint32_t share(const Order& order, unsigned members, const Evaluator::Delivery& deliver);

  const Task& task_;
  const Method& method_;
  const std::atomic<bool>& stop_;
  std::uint32_t size_ = 0;
  std::deque<std::optional<Evaluator>> members_;
};

}  // namespace kperc
