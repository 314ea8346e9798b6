// Times one backend on one workload, and checks the answers that were timed.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "kernels/backend.hpp"
#include "src/bench/bench.hpp"
#include "src/bench/workloads.hpp"

namespace kperc {

struct Timing {
  std::string hardware;
  std::uint32_t realizations = 0;
  double load_seconds = 0;
  // One for each timed run, in rising order.
  std::vector<double> seconds;
  // Of one more run, since profiling may cost speed.
  Profile profile;
  // Pairs of a point and a realization that the reference recomputed.
  std::uint64_t verified = 0;

  // By point and realization.
  std::vector<Sizes> sizes;

  [[nodiscard]] double median_seconds() const;
};

using BackendMaker = std::function<std::unique_ptr<Backend>(bool profile)>;

// Throws an `Error` when a run differs from another or from the reference.
Timing time_workload(const Workload& workload, const BackendMaker& make, const Settings& settings,
                     const BenchOptions& options);

// Throws an `Error` unless two timings of one workload agree on every realization that both ran.
// That costs nothing, and finds a fault too rare for the few checks against the reference.
void require_same_sizes(const Timing& timing, const Timing& first);

}  // namespace kperc
