#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// Refuses settings that do not sweep two of p, q and c.
void require_two_sweeps(const Settings& settings);

// ng over the two of p, q and c that have the most values. With q among them, and random failure
// and reinforcement, the mean-field transitions are drawn over it.
Figure heat_map_figure(const Settings& settings, const Table& table);

}  // namespace kperc
