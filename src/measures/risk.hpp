// What `risk` makes of a run of `kNodeCounter`.
#pragma once

#include <span>
#include <vector>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/table/table_writer.hpp"
#include "src/tally/results.hpp"

namespace kperc {

std::vector<NodeFacts> facts_of_nodes(const Settings& settings);

// A row for each node.
Table risk_table(const EnsembleResult& result, std::span<const NodeFacts> nodes);

// The `count` rows of the highest impact, or without that column of the most exposed nodes: those
// of the intact core that are most often pruned.
Table riskiest(Table nodes, std::uint64_t count);

// The graph, with the later columns of each node's row as its attributes.
void write_graphml(const Graph& graph, const Table& nodes, const TextSink& sink);

}  // namespace kperc
