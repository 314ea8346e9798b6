#pragma once

#include <cstdint>
#include <optional>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

struct BenchOptions {
  // Timed runs for each row.
  std::uint32_t repeats = 5;
  // Realizations in a run; without it, enough to keep the backend busy.
  std::optional<std::uint64_t> realizations;
  // The standard curve has 101 points, not 21.
  bool full = false;
  // The graph and K are the standard ones, on which the standard points have their names.
  bool standard = false;
  // One more workload, on 10^6 nodes.
  bool large = false;
};

// A row for each workload, backend and kernel, each verified against the reference. A backend or
// kernel in `settings` narrows the rows, but a GPU always has the CPU backend beside it.
Table bench(const Settings& settings, const BenchOptions& options = {});

}  // namespace kperc
