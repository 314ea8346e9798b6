// Which nodes an attack makes fail. An attack is a `Scheme`, whose first nodes fail first.
#pragma once

#include <cstdint>
#include <vector>

#include "src/graph/schemes.hpp"

namespace kperc {

// For `Point::spared`. It refuses a p at which more nodes fail than are listed.
std::uint64_t spared_level(const Scheme& attack, Sampling sampling, double p, NodeId nodes);

// The ranks on the first `links` links; empty for random failure. Each realization
// breaks ties in its own way. It does not refer to its arguments afterwards.
FailureRanks failure_ranks(const Scheme& attack, const Graph& graph, std::uint64_t links,
                           Stream stream);

// For each node, the chance that it is among the `spared` nodes. The attack has a score or a list.
std::vector<double> spared_chances(const Scheme& attack, const Graph& graph, std::uint64_t links,
                                   std::uint64_t spared);

}  // namespace kperc
