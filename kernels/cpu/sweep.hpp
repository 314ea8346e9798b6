#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "kernels/cpu/batch.hpp"
#include "kernels/staged.hpp"

namespace kperc::cpu {

// Takes a lane's sizes at each point of a curve. Threads call it at once, for different lanes.
using TakeCurve = std::function<void(unsigned lane, std::span<const Sizes>)>;

// Every point of a curve, given from the highest level down, for about the price of two. One
// realization at a time goes down the curve removing nodes, and back up adding them to components.
// It spoils the planes.
void sweep_curve(Batch& batch, std::span<const Point> points, Axis axis, const TakeCurve& take);

// Estimated cycles, when the first point's core is `alive` of the nodes.
double sweep_cost(const Batch& batch, double alive);

}  // namespace kperc::cpu
