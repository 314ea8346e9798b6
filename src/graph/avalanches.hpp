// What a core would lose if one more node failed.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "kernels/model/results.hpp"

namespace kperc {

// By node: the core nodes that would be lost with it, itself included, or zero if it is reinforced
// or outside the core. `realization` counts from the job's first.
using TakeLosses =
    std::function<void(std::uint32_t realization, std::span<const std::uint32_t> losses)>;

// For each realization of one of a job's instances and points, in order, from `Results::cores`.
void find_losses(const Job& job, const Results& results, std::uint32_t instance, std::size_t point,
                 unsigned threads, const TakeLosses& take);

}  // namespace kperc
