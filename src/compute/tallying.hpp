// From a backend's answers to the tallies and samples of a `Report`.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/results.hpp"
#include "src/compute/messages.hpp"

namespace kperc {

// Each fills the report's `row`, which counts by instance and point. `baseline` is empty unless the
// plan is paired.
void tally_sizes(const Plan& plan, std::span<const Sizes> sizes, std::span<const Sizes> baseline,
                 std::size_t row, Report& report);
void tally_descents(const Plan& plan, std::span<const Descent> descents, bool attacked,
                    std::size_t row, Report& report);

// Those that are not zero, from index `first` of `SizeTotals::counts` on.
void add_counts(std::span<const std::uint64_t> counts, std::uint64_t first, Report& report);

}  // namespace kperc
