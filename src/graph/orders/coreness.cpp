#include "src/graph/coreness.hpp"

#include "src/graph/order.hpp"

namespace kperc {

const NodeOrder kCorenessOrder{
    .name = "coreness",
    .number = 2,
    .scores = [](NodeId nodes,
                 std::span<const Link> links) { return coreness(build_csr(nodes, links)); },
};

}  // namespace kperc
