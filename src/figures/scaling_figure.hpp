#pragma once

#include <span>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// The place, width, jump and duration against the size, from the tables without and with --fit.
Figure scaling_figure(const Settings& settings, const Table& sizes, const Table& fits);

// The giant of `simulate` as ng N^beta against (x - at) N^inv_nu, given at, inv_nu and perhaps
// beta.
Figure collapse_figure(const Settings& settings, const Table& table,
                       std::span<const double> exponents);

}  // namespace kperc
