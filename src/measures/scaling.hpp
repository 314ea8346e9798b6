// What `scaling` makes of a run of `jump_tallies`.
#pragma once

#include <cstdint>

#include "kperc/observer.hpp"
#include "kperc/table.hpp"

#include "src/tally/results.hpp"

namespace kperc {

// A fit resamples the instances, and needs a size to leave out.
inline constexpr std::uint32_t kFewestFittedInstances = 16;
inline constexpr std::size_t kFewestFittedSizes = 3;

// A row for each point and size.
Table scaling_table(const EnsembleResult& result);

// A row for each point. Notes say why one is unclear, and what to run next.
Table fit_table(const EnsembleResult& result, const Observer& observer);

}  // namespace kperc
