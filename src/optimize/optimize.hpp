#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// `budget` is a count of nodes, or a fraction of them when below 1.
Table optimize_table(const Settings& settings, double budget);

}  // namespace kperc
