// The cavity equations on the links of one graph; docs/model.md states them.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "host/solution.hpp"

namespace kperc {

// Adjacency lists in which every entry knows its opposite.
struct CavityGraph {
  std::vector<std::uint32_t> offsets;
  std::vector<std::uint32_t> neighbours;
  // The index of the same link in the neighbour's list.
  std::vector<std::uint32_t> opposite;

  [[nodiscard]] std::uint32_t nodes() const {
    return static_cast<std::uint32_t>(offsets.size() - 1);
  }
};

// From the adjacency lists of a simple undirected graph. Their order does not affect the result.
CavityGraph make_cavity_graph(std::span<const std::uint32_t> offsets,
                              std::span<const std::uint32_t> neighbours);

inline constexpr std::uint32_t kMaxSweeps = 2000;

struct CavityProblem {
  std::uint32_t k = 0;
  double p = 1;
  // For each node, the chance that it is reinforced.
  std::span<const double> reinforced;
  // Empty, or in place of `p` for each node, the chance that it is spared.
  std::span<const double> spared;
  // Empty, or in place of `k` for each node, what it needs.
  std::span<const std::uint32_t> needs;
  // With chance f a node needs this instead.
  std::uint32_t other_k = 0;
  double f = 0;
  // The work allowed for x, and again for xg, in visits to every node and link.
  std::uint32_t max_sweeps = kMaxSweeps;
  // When it turns true, `Interrupted` is soon thrown.
  const std::atomic<bool>* stop = nullptr;
};

struct CavityResult {
  // x and xg are means over the directed links.
  Solution solution;
  // Messages only fall, so without convergence the solution is an upper bound.
  bool converged = true;
  // The share of the nodes that are ordinary, in the core, and have no neighbour to spare.
  double corona = 0;
};

// The largest fixed point. A sweep takes O(M K) time, whatever the degrees.
CavityResult pass_messages(const CavityGraph& graph, const CavityProblem& problem);

// What one call of `pass_messages` allocates, with the `reinforced` and `needs` that it reads.
std::uint64_t message_bytes(std::uint64_t nodes, std::uint64_t links);

}  // namespace kperc
