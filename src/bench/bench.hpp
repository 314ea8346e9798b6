#pragma once

#include <cstdint>
#include <optional>

#include "kperc/parameters.hpp"
#include "kperc/table.hpp"

namespace kperc {

struct BenchOptions {
  // Timed runs for each row.
  std::uint32_t repeats = 5;
  // Realizations in a run; without it, enough to keep the backend busy.
  std::optional<std::uint64_t> realizations;
  // Standard workloads on graphs of 10^5 and 10^6 nodes, not 10^4.
  bool full = false;
};

// A row for each workload, backend and kernel, each verified against the reference. The workloads
// are the standard ones unless `parameters` names a graph; `backend` and `kernel` narrow the rows.
Table bench(const Parameters& parameters, const BenchOptions& options = {});

}  // namespace kperc
