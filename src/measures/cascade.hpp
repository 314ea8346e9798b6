#pragma once

#include "kperc/table.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// From a run of `kRoundCounter`: for each row of `simulate`, in order, a row for each round.
Table cascade_table(const EnsembleResult& result);

}  // namespace kperc
