#pragma once

#include <cstdint>

#include "src/optimize/contracted_graph.hpp"

namespace kperc {

// Two sets differ in regions that do not affect each other. This takes from `other` the regions
// that enlarge `base` most within `budget` anchors. Only `base` has to be within the budget.
Survivors combine(const ContractedGraph& graph, const Survivors& base, const NodeFlags& other,
                  std::int64_t budget);

}  // namespace kperc
