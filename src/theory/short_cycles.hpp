#pragma once

#include "kperc/observer.hpp"
#include "src/base/graph.hpp"

namespace kperc {

// Warns if many more links lie on triangles and squares than in a random graph with the same
// degrees, which is what mean field describes.
void note_short_cycles(const Graph& graph, const Observer& observer);

// Warns if many pairs of nodes are linked in several layers, or both ways.
void note_overlap(const Graph& graph, const Observer& observer);

}  // namespace kperc
