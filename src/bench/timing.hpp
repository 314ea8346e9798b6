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
#include "src/compute/backend_choice.hpp"

namespace kperc {

struct Timing {
  std::string hardware;
  std::string method;
  std::uint64_t realizations = 0;
  double load_seconds = 0;
  // One for each timed run, in rising order.
  std::vector<double> seconds;
  // Of one more run, since profiling may cost speed.
  std::optional<Profile> profile;
  // Pairs of a point and a realization that the reference recomputed.
  std::uint64_t verified = 0;

  // By point and realization.
  std::vector<Sizes> sizes;

  [[nodiscard]] double median_seconds() const;
};

using BackendMaker = std::function<std::unique_ptr<Backend>(bool profile)>;

// How many keep the hardware busy on all these kernels of one backend.
std::uint64_t shared_realizations(const Workload& workload, std::span<const BackendChoice> kernels,
                                  const Settings& settings);

// `options` give the realizations. Throws an `Error` when a run differs from another or from the
// reference.
Timing time_workload(const Workload& workload, const BackendMaker& make, const Settings& settings,
                     const BenchOptions& options);

// Whether the plain loop can do the workload: one K, independent draws, and the giant alone.
bool is_plain(const Workload& workload, const Settings& settings);

// It is timed with its own generator, and checked on the reference's draws. It keeps no `sizes`.
Timing time_plain_loop(const Workload& workload, const Settings& settings,
                       const BenchOptions& options);

// Throws an `Error` unless two timings of one workload agree on every realization that both ran.
// That costs nothing, and finds a fault too rare for the few checks against the reference.
void require_same_sizes(const Timing& timing, const Timing& first);

}  // namespace kperc
