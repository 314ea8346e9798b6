// What whole jobs ask of a GPU, the making of their graphs and orders included.
#pragma once

#include <string_view>

#include "tests/ptx/machine.hpp"

namespace kperc::ptx {

struct JobCounts {
  std::string_view method;
  Counts counts;
  // Of all kernels.
  double instructions = 0;
  // Of all instances.
  double nodes = 0;
};

// Runs the job of this name on a new machine, and throws if the CPU backend finds other results.
JobCounts count_job(std::string_view name);

void print_job_counts();

}  // namespace kperc::ptx
