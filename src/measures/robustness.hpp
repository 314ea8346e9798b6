#pragma once

#include "kperc/table.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// From a run of `kAreaTally`: a row for each size and point.
Table robustness_table(const EnsembleResult& result);

}  // namespace kperc
