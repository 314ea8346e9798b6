// What plots need of the theory beyond the commands' own tables.
#pragma once

#include <cstddef>
#include <string_view>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// Every jump of the mean-field solution between the least and the greatest value given for `name`
// ("p", "q", "f" or "c"; `rho` sweeps "c"), for each combination of the other parameters. The
// columns are K, p, q, c, x_below, x_above, xg_below, xg_above, n_below, n_above, ng_below and
// ng_above, and the one of that name holds the exact place. Message passing has no exact jumps and
// gives no rows.
Table theory_jumps(Settings settings, std::string_view name);

// f(x) = F(x) - x on [0, 1], and g(xg) = G(xg, x) - xg on [0, x] at the stable x, in `samples` rows
// for each combination of the parameters. The columns are K, p, q, c, x, f, xg and g.
Table fixed_point_functions(const Settings& settings, std::size_t samples);

}  // namespace kperc
