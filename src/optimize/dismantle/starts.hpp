// Greedy cuts, from which the search starts.
#pragma once

#include "src/graph/order.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/optimize/dismantle/bare_core.hpp"
#include "src/optimize/effort.hpp"

namespace kperc {

// The start of an attack's order.
Cut cut_by_order(const BareCore& core, const NodeOrder& order, RandomSequence& random);

// The next two rate all nodes of the core, take the best `share` of them, and rate again. They
// throw `Interrupted` once the effort is over.
struct Batches {
  double share;
  RandomSequence& random;
  const Effort& effort;
};

// As weak-neighbour, but it looks this many links far for weakness.
inline constexpr unsigned kLookAhead = 8;
Cut cut_by_looking_ahead(const BareCore& core, const Batches& batches);

// Where no node needs more than two neighbours, what is left has to be a forest. Belief propagation
// gives each node's chance of being outside a large one (Zhou, 2013).
Cut cut_by_beliefs(const BareCore& core, const Batches& batches);

}  // namespace kperc
