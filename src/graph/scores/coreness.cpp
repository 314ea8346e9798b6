#include "src/graph/coreness.hpp"

#include "src/graph/score.hpp"

namespace kperc {

const NodeScore kCorenessScore{
    .name = "coreness",
    .number = 2,
    .of_nodes = [](NodeId nodes,
                   std::span<const Link> links) { return coreness(build_csr(nodes, links)); },
};

}  // namespace kperc
