// A panel's legend, and a place for it that hides no data.
#pragma once

#include "src/plot/layout.hpp"

namespace kperc {

// Its box is at the origin.
Legend legend_of(const Panel& panel, std::size_t columns, double font);

bool same_entries(const Legend& one, const Legend& other);

// Puts the frame's legend within its axes. False if it is too large for them, or if `place` is
// `kInside` and every place would cover something.
bool place_inside(const Panel& panel, Frame& frame, LegendPlace place, double font);

}  // namespace kperc
