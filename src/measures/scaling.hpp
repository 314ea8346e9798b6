// What `scaling` makes of a run of `jump_tallies`.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "host/finite_size.hpp"
#include "kperc/observer.hpp"
#include "kperc/table.hpp"

#include "src/tally/results.hpp"

namespace kperc {

// A fit resamples the instances, and needs a size to leave out.
inline constexpr std::uint32_t kFewestFittedInstances = 16;
inline constexpr std::size_t kFewestFittedSizes = 3;

// A row for each point and size.
Table scaling_table(const EnsembleResult& result);

// In the order of the rows.
std::vector<ScalingFit> fit_points(const Totals& totals);

// A row for each transition of each point. Notes say why one is unclear, and show its sizes.
Table fit_table(const EnsembleResult& result, std::span<const ScalingFit> fits,
                const Observer& observer);

}  // namespace kperc
