#pragma once

#include "kperc/table.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// What `simulate` returns, a row for each point: the columns up to `ng_se`, then those of further
// measures, and the keys that only some runs have.
Table simulation_table(const EnsembleResult& result);

}  // namespace kperc
