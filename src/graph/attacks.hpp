// Which nodes an attack makes fail. An attack is a `Scheme`, whose first nodes fail first.
#pragma once

#include <cstdint>
#include <vector>

#include "src/graph/schemes.hpp"

namespace kperc {

// For `Point::spared`. It refuses a p at which more nodes fail than are listed.
std::uint64_t spared_level(const Scheme& attack, Sampling sampling, double p, NodeId nodes);

// Empty for random failure. Each realization breaks ties in its own way. It does not refer to its
// arguments afterwards.
FailureOrder failure_order_of(const Scheme& attack, const Graph& graph, const Point& point,
                              const Needs& needs, Stream stream);

// For each node, the chance that it is among the `spared` nodes. Not where `is_drawn`.
std::vector<double> spared_chances(const Scheme& attack, const Graph& graph, std::uint64_t links,
                                   std::uint64_t spared);

}  // namespace kperc
