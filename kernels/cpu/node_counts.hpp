// For `Job::counts`: in how many lanes each node is in the core, and in its giant.
#pragma once

#include "kernels/cpu/label.hpp"

namespace kperc::cpu {

// `reached` is a flood that has ended, and `sizes` comes with the core and that flood's size. It
// leaves with the giant's. The flood's plane is spoilt.
void count_nodes(Batch& batch, Word* reached, LaneSizes& sizes);

}  // namespace kperc::cpu
