#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "src/base/graph.hpp"

namespace kperc {

// The first `links` distinct pairs of different nodes among those that `draw` gives, in their
// order. It may draw more pairs than it needs.
std::vector<Link> distinct_links(NodeId nodes, std::uint64_t links,
                                 const std::function<void(std::span<Link>)>& draw);

}  // namespace kperc
