// Runs an ensemble: what every command that simulates shares.
#pragma once

#include <functional>
#include <memory>

#include "src/compute/backend_choice.hpp"
#include "src/compute/verifier.hpp"
#include "src/plan/settings.hpp"
#include "src/tally/results.hpp"

namespace kperc {

struct EnsembleOptions {
  Goal goal;
  std::function<std::unique_ptr<Backend>(const BackendChoice&)> backend_factory = make_backend;
  SpotChecks spot_checks;
  // What the caller itself holds of --max-memory meanwhile.
  std::uint64_t held_bytes = 0;
  // If given, it adds to the totals once the run has ended, and they are saved again.
  std::function<void(Totals&)> complete;
};

// A stopped run returns what it has, or throws `Interrupted` when that is nothing. Only the calling
// thread calls the observer. Under MPI every rank makes the same call and gets the same result.
EnsembleResult run_ensemble(const Settings& settings, const EnsembleOptions& options = {});

}  // namespace kperc
