// The figure of `simulate`, `theory` and `compare`.
#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// Panels of n and ng against the parameter with the most values. Mean-field lines are solved again
// on a fine grid.
Figure curve_figure(const Settings& settings, const Table& table);

// The same with standard deviations as error bars, where that has standard errors.
Figure spread_figure(const Settings& settings, const Table& table);

// Of `cascade`, against the round.
Figure cascade_figure(const Settings& settings, const Table& table);

}  // namespace kperc
