// What `risk` makes of a run of `kNodeCounter`.
#pragma once

#include <span>
#include <vector>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/tally/results.hpp"

namespace kperc {

std::vector<NodeFacts> facts_of_nodes(const Settings& settings);

// A row for each node.
Table risk_table(const EnsembleResult& result, std::span<const NodeFacts> nodes);

// The `count` rows of the highest impact, or without that column of the most exposed nodes: those
// of the intact core that are most often pruned.
Table riskiest(Table nodes, std::uint64_t count);

}  // namespace kperc
