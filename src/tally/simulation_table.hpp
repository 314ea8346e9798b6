#pragma once

#include "kperc/table.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// What `simulate` returns, a row for each point: the columns up to `ng_se`, then `ng2` and
// `ng2_se`, `scheme` and `instances` where they apply.
Table simulation_table(const EnsembleResult& result);

}  // namespace kperc
