#include "kernels/csr.hpp"
#include "src/graph/score.hpp"

namespace kperc {

const NodeScore kDegreeScore{.name = "degree", .number = 1, .of_nodes = count_degrees};

}  // namespace kperc
