#pragma once

#include <span>

#include "src/optimize/dismantle/dismantle.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// The core against the failures, for the set that `dismantle` found and for each attack.
Figure dismantling_figure(const Settings& settings, std::span<const Collapse> collapses);

}  // namespace kperc
