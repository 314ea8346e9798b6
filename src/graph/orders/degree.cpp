#include "kernels/csr.hpp"
#include "src/graph/order.hpp"

namespace kperc {

const NodeOrder kDegreeOrder{.name = "degree", .number = 1, .scores = count_degrees};

}  // namespace kperc
