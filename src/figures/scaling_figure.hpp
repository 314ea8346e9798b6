#pragma once

#include <span>

#include "host/finite_size.hpp"
#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// The place, width, jump and duration against the size, with a fit for each point of the table.
Figure scaling_figure(const Settings& settings, const Table& sizes,
                      std::span<const ScalingFit> fits);

// The giant of `simulate` as ng N^beta against (x - at) N^inv_nu, given at, inv_nu and perhaps
// beta.
Figure collapse_figure(const Settings& settings, const Table& table,
                       std::span<const double> exponents);

}  // namespace kperc
