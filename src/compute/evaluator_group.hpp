// The evaluators of one rank: one for the CPU, or one for each of its GPUs.
#pragma once

#include <atomic>
#include <deque>
#include <optional>

#include "src/compute/evaluator.hpp"

namespace kperc {

class EvaluatorGroup {
 public:
  EvaluatorGroup(const Task& task, const RankSetup& setup, const std::atomic<bool>& stop)
      : task_(task), setup_(setup), stop_(stop) {}

  // Several threads may call `deliver` at once. Returns the realizations that make a batch.
  std::uint32_t compute(const Order& order, const Evaluator::Delivery& deliver);

 private:
  std::uint32_t share(const Order& order, unsigned members, const Evaluator::Delivery& deliver);

  const Task& task_;
  const RankSetup& setup_;
  const std::atomic<bool>& stop_;
  std::uint32_t size_ = 0;
  std::deque<std::optional<Evaluator>> members_;
};

}  // namespace kperc
