#pragma once

#include <vector>

#include "src/optimize/optimize.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// The objective against the budget, for the optimized sets, the simple schemes and no
// reinforcement. Of a single budget it shows the starts of its list.
Figure budget_figure(const Settings& settings, Objective objective,
                     std::vector<BudgetResult> results);

}  // namespace kperc
