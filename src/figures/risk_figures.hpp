// The figures of `risk` and `robustness`.
#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// The chance of leaving the core and the giant, by degree and by coreness.
Figure risk_figure(const Settings& settings, const Table& table);

// The area against the parameter with the most values.
Figure robustness_figure(const Settings& settings, const Table& table);

}  // namespace kperc
