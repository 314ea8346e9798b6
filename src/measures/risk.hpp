// What `risk` makes of a run of `Measure::kNodes`.
#pragma once

#include <span>
#include <vector>

#include "kperc/table.hpp"
#include "src/table/table_writer.hpp"
#include "src/tally/results.hpp"

namespace kperc {

std::vector<NodeFacts> facts_of_nodes(const Graph& graph, const Labels& labels);

// A row for each node.
Table risk_table(const EnsembleResult& result, std::span<const NodeFacts> nodes);

// The graph, with the later columns of each node's row as its attributes.
void write_graphml(const Graph& graph, const Table& nodes, const TextSink& sink);

}  // namespace kperc
