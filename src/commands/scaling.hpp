#pragma once

#include "kperc/observer.hpp"
#include "src/commands/command.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// The table and the figure of a run of `scaling`, or of its merged shards.
Outcome scaling_outcome(const EnsembleResult& result, bool fitted, const Observer& observer);

}  // namespace kperc
