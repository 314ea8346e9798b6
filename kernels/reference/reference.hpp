// The model, one realization at a time and as plainly as possible. Every other backend is checked
// against this, so it shares only the graph and the random stream with them.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/csr.hpp"
#include "kernels/model/curves.hpp"
#include "kernels/model/job.hpp"

namespace kperc::reference {

// A node may be both reinforced and failed; it then survives.
struct Configuration {
  std::vector<bool> reinforced;
  std::vector<bool> failed;
};

struct Outcome {
  std::vector<bool> in_core;
  // Of equally large components, the one that holds the lowest node.
  std::vector<bool> in_giant;
  Sizes sizes;
};

// Reads only the stream, the sampling and the ranks of `job`.
Configuration sample(NodeId nodes, const Job& job, const Point& point, std::uint64_t realization);

Outcome percolate(const Csr& graph, std::uint32_t k, const Configuration& configuration);

// Adds the drops of the core to `drops`, by size, unless it is empty.
Descent descend(const Graph& graph, const Job& job, const Point& point, Axis axis,
                std::uint64_t realization, std::span<std::uint64_t> drops);

}  // namespace kperc::reference
