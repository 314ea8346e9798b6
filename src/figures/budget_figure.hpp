#pragma once

#include <vector>

#include "src/optimize/optimize.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// n_g against the budget, for the optimized sets and the simple schemes. Of a single budget it
// shows the starts of its list.
Figure budget_figure(const Settings& settings, std::vector<BudgetResult> results);

}  // namespace kperc
