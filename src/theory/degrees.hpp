#pragma once

#include "host/joint_degrees.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// What mean field knows of the graphs of one size, before --rho thins them. A model's layers are
// independent, while each node of a file keeps its degrees together.
JointDegrees joint_degrees_of(const GraphSource& source, NodeId nodes, const Settings& settings);

}  // namespace kperc
