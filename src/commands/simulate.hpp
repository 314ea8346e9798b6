#pragma once

#include <optional>

#include "kperc/table.hpp"
#include "src/run/ensemble.hpp"

namespace kperc {

// Empty when the value does not exist.
Cell cell_of(const std::optional<double>& value);

// What `simulate` returns, a row for each point: the columns up to `ng_se`, then `ng2` and
// `ng2_se`, `scheme` and `instances` where they apply.
Table simulation_table(const EnsembleResult& result);

}  // namespace kperc
