// Runs an ensemble: what `simulate`, `compare` and `gain --simulate` share.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "kperc/parameters.hpp"
#include "src/compute/backend_choice.hpp"
#include "src/graph/schemes.hpp"
#include "src/graph/source.hpp"
#include "src/tally/results.hpp"

namespace kperc {

struct EnsembleOptions {
  // Whether to find `PointResult::benefit`. The grid need not include q = 0.
  bool paired = false;
  // From `parse_schemes`, if the caller has read them already: a pipe can be read only once.
  std::vector<Scheme> schemes;
  std::function<std::unique_ptr<Backend>(const BackendChoice&)> backend_factory = make_backend;
};

// The checks that need no graph, for refusing bad parameters before a long read.
void check_ensemble_parameters(const Parameters& parameters);

// `source` is built from the same parameters. A stopped run returns what it has, or throws
// `Interrupted` when that is nothing. Only the calling thread calls the observer. Under MPI every
// rank makes the same call and gets the same result.
EnsembleResult run_ensemble(const Parameters& parameters, const GraphSource& source,
                            const EnsembleOptions& options = {});

}  // namespace kperc
