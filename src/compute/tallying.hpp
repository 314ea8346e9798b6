// From a backend's answers to the tallies, samples and counts of a `Report`.
#pragma once

#include <cstdint>
#include <vector>

#include "src/compute/messages.hpp"

namespace kperc {

class Tallier {
 public:
  explicit Tallier(const Plan& plan) : plan_(plan) {}

  // `point` is the plan's, and is the report's `slot`th of `slots`.
  void take(const Answer& answer, std::uint32_t point, std::size_t slot, std::size_t slots,
            Report& report);

 private:
  const Plan& plan_;
  // By realization.
  std::vector<std::int64_t> values_;
  std::vector<std::int64_t> counted_;
};

}  // namespace kperc
