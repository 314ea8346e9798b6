// The columns that tell a plan's points apart, in a table that has only K and q among its first.
#pragma once

#include <cstdint>
#include <vector>

#include "kperc/table.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// With these columns, then those of p, c, the scheme and the attack that are needed.
Table keyed_table(const EnsembleResult& result, std::vector<std::string> columns);

// K and q, then `cells`, then the others.
std::vector<Cell> keyed_row(const Plan& plan, std::uint32_t size, std::uint32_t point,
                            const std::vector<Cell>& cells);

}  // namespace kperc
