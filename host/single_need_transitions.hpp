// The functions of transitions.hpp in closed form, along p, q or the density.
#pragma once

#include <vector>

#include "host/transitions.hpp"

namespace kperc {

std::vector<Transition> exact_transitions(const FieldLine& line, const SingleNeed& need);
CriticalPoints exact_critical_points(const FieldLine& line, const SingleNeed& need);

}  // namespace kperc
