// Seeded random simple graphs; docs/graphs.md defines each. Stored results depend on every draw
// made here, so golden fingerprints pin them and a change needs a new model name.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/job.hpp"
#include "src/base/graph.hpp"

namespace kperc {

// Past this many links repeats would dominate, so the rest are chosen from a list of the free
// pairs. It depends on the size alone, which keeps the graphs nested.
inline std::uint64_t sparse_limit(NodeId nodes) { return std::uint64_t{nodes} * (nodes - 1) / 8; }

// In these two, `links` is at most the number of pairs, and fewer links give a prefix.
Graph erdos_renyi(NodeId nodes, std::uint64_t links, Stream stream,
                  const std::atomic<bool>* stop = nullptr);
Graph static_model(NodeId nodes, double gamma, std::uint64_t links, Stream stream,
                   const std::atomic<bool>* stop = nullptr);

// The static model up to `sparse_limit`, in two steps of which the first serves every instance.
std::vector<AliasColumn> static_columns(NodeId nodes, double gamma);
Graph weighted_pairs(std::span<const AliasColumn> columns, std::uint64_t links, Stream stream,
                     const std::atomic<bool>* stop = nullptr);

// A graph with exactly these degrees, which must be graphical.
Graph configuration_model(std::span<const std::uint32_t> degrees, Stream stream,
                          const std::atomic<bool>* stop = nullptr);

// Keeps `links` links chosen uniformly; fewer give a prefix.
void dilute(Graph& graph, std::uint64_t links, Stream stream,
            const std::atomic<bool>* stop = nullptr, Purpose purpose = Purpose::kDilution);

// Makes it a uniformly random graph with the same degree at every node.
void rewire(Graph& graph, Stream stream, const std::atomic<bool>* stop = nullptr);

// The same for links from u to v: each node keeps its in-degree and its out-degree.
void rewire_directed(Graph& graph, Stream stream, const std::atomic<bool>* stop = nullptr);

// An upper bound on the memory that any of them takes.
double generator_bytes(NodeId nodes, std::uint64_t links);

}  // namespace kperc
