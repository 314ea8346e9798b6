#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "src/plan/settings.hpp"

namespace kperc {

// For each point, in an ensemble's order, the n of mean field in its first `counts[point]`
// synchronous rounds. Round 0 is after failure and before pruning. A point has no values if mean
// field does not describe it, or if a stop request came first.
std::vector<std::vector<double>> predicted_rounds(const Settings& settings,
                                                  std::span<const std::size_t> counts);

}  // namespace kperc
