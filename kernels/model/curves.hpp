#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/point.hpp"

namespace kperc {

// Points that differ along one axis alone, as indices from the highest level down. In every
// realization each core contains the next, so pruning can continue from one to the next.
struct Curve {
  Axis axis = Axis::kSpared;
  std::vector<std::uint32_t> points;
};

// Puts every point in exactly one curve, along the axis that needs the fewest.
std::vector<Curve> find_curves(std::span<const Point> points);

}  // namespace kperc
