// When --target-se stops a point. Checkpoints rely on the rule, so their plan says which it is.
#pragma once

#include <cstdint>

#include "src/tally/totals.hpp"

namespace kperc {

// The first count above `realizations` among 256, 512, 768, 1024, 1536, 2048, 3072 and so on.
std::uint64_t next_decision(std::uint64_t realizations);

// Every instance of the size has done `realizations` and no more. If that is a count to decide at,
// stops the points whose standard error of n_g is below the target. Returns whether any stopped.
bool stop_precise_points(Totals& totals, std::uint32_t size, std::uint64_t realizations);

}  // namespace kperc
