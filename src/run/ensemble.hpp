// Runs an ensemble: what `simulate`, `compare` and `gain --simulate` share.
#pragma once

#include <functional>
#include <memory>

#include "src/compute/backend_choice.hpp"
#include "src/plan/settings.hpp"
#include "src/tally/results.hpp"

namespace kperc {

struct EnsembleOptions {
  // Whether to find `PointResult::benefit`. The grid need not include q = 0.
  bool paired = false;
  std::function<std::unique_ptr<Backend>(const BackendChoice&)> backend_factory = make_backend;
};

// A stopped run returns what it has, or throws `Interrupted` when that is nothing. Only the calling
// thread calls the observer. Under MPI every rank makes the same call and gets the same result.
EnsembleResult run_ensemble(const Settings& settings, const EnsembleOptions& options = {});

}  // namespace kperc
