#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// Whether the values of the option of this name can be an axis.
bool is_heat_axis(std::string_view option);

// Refuses fewer than two.
void require_two_sweeps(std::size_t sweeps);

// ng over the two parameters that have the most values. Under random failure and reinforcement the
// mean-field transitions are drawn over it.
Figure heat_map_figure(const Settings& settings, const Table& table);

}  // namespace kperc
