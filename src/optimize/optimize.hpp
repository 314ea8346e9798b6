#pragma once

#include <optional>
#include <vector>

#include "kperc/table.hpp"
#include "src/optimize/comparison.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

struct OptimizeSettings {
  // Each is a count of nodes, or a fraction of them when below 1.
  std::vector<double> budgets;
  // In seconds.
  std::optional<double> time_limit;
  Objective objective = Objective::kGiant;
};

struct BudgetResult {
  NodeId budget = 0;
  Anchors anchors;
  // The optimized set comes first, and the network without reinforcement last.
  std::vector<Standing> standings;
};

struct Optimized {
  Table table;
  // By rising budget.
  std::vector<BudgetResult> results;
};

Optimized optimize_budgets(const Settings& settings, const OptimizeSettings& asked);

// The results of up to ten starts of the list of `whole`, of which the last is all of it.
std::vector<BudgetResult> compare_prefixes(Settings settings, Objective objective,
                                           const BudgetResult& whole);

}  // namespace kperc
