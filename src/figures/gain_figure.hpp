#pragma once

#include "src/gain/gain.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// Whether the legend gives each curve's best q beside its weight. A dot marks it either way.
enum class OptimumInLegend { kYes, kNo };

// The gain against q, or the benefit if there is no weight. When a parameter has too many values
// for a curve each, and `curve` is off, it shows the optimum against that parameter.
Figure gain_figure(const Settings& settings, const GainTables& tables,
                   OptimumInLegend legend = OptimumInLegend::kYes);

}  // namespace kperc
