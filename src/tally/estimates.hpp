// From the totals of one point to a mean and its error.
#pragma once

#include <cstdint>
#include <vector>

#include "src/tally/totals.hpp"

namespace kperc {

// Of every instance together.
std::uint64_t realizations_of(const Totals& totals, std::uint32_t size, std::uint32_t point);

// Those of them that count for a tally.
std::uint64_t samples_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                         const Tally& tally);

// By instance.
std::vector<std::uint64_t> instance_realizations(const Totals& totals, std::uint32_t size,
                                                 std::uint32_t point);

// For each instance that has realizations of the point; not for pooled totals. A group is empty if
// none of them counts for the tally.
std::vector<Group> groups_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                             const Tally& tally);

// Under `Plan::expects_rare` the errors of n and n_g also hold what one more realization would add
// if it lay as far from the mean as any can, since a rare outcome may not have been seen yet.
Estimate estimate_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                     const Tally& tally);

// Whether the error of n_g comes from so few realizations, far from all the others, that it is
// itself too uncertain to give an interval.
bool rests_on_few(const Totals& totals, std::uint32_t size, std::uint32_t point);

}  // namespace kperc
