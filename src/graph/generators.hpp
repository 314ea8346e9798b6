// Seeded random simple graphs; docs/graphs.md defines each. Stored results depend on every draw
// made here, so golden fingerprints pin them and a change needs a new model name.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>

#include "kernels/common/stream.hpp"
#include "src/base/graph.hpp"

namespace kperc {

// In these two, `links` is at most the number of pairs, and fewer links give a prefix.
Graph erdos_renyi(NodeId nodes, std::uint64_t links, Stream stream,
                  const std::atomic<bool>* stop = nullptr);
Graph static_model(NodeId nodes, double gamma, std::uint64_t links, Stream stream,
                   const std::atomic<bool>* stop = nullptr);

// A graph with exactly these degrees, which must be graphical.
Graph configuration_model(std::span<const std::uint32_t> degrees, Stream stream,
                          const std::atomic<bool>* stop = nullptr);

// Keeps `links` links chosen uniformly; fewer give a prefix.
void dilute(Graph& graph, std::uint64_t links, Stream stream,
            const std::atomic<bool>* stop = nullptr);

// An upper bound on the memory that any of them takes.
double generator_bytes(NodeId nodes, std::uint64_t links);

}  // namespace kperc
