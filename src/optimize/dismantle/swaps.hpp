#pragma once

#include "src/graph/random_sequence.hpp"
#include "src/optimize/dismantle/bare_core.hpp"
#include "src/optimize/effort.hpp"

namespace kperc {

// A random walk among cuts: a node is put back, and another that empties the core just as well
// fails in its place, unless none has to. `kicks` times in each pass over the cut, one more fails
// too. Returns the smallest cut that it met in `work`, or by the time that the effort is over.
Cut walk_by_swaps(const BareCore& core, const Cut& start, double work, double kicks,
                  RandomSequence& random, const Effort& effort);

}  // namespace kperc
