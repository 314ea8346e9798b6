// How a rank's memory is divided between its backend and what feeds it.
#pragma once

#include <cstddef>
#include <cstdint>

#include "src/base/graph.hpp"
#include "src/compute/backend_choice.hpp"
#include "src/plan/plan.hpp"

namespace kperc {

struct MemoryBudget {
  // Graphs that may be kept for the next job on the same instances.
  std::size_t graphs = 1;
  // Orders of the nodes that may be kept for the ranked schemes.
  std::size_t rankings = 1;
  // For `BackendOptions::max_memory`.
  std::uint64_t backend_bytes = 0;
};

// On a GPU --max-memory limits the device alone; otherwise the graph counts against it too.
MemoryBudget divide_memory(const BackendChoice& backend, const Task& task, const Instances& graphs,
                           std::uint64_t held_bytes);

// Refuses, before any graph is generated, a size whose links alone exceed --max-memory.
void require_graphs_fit(const BackendChoice& backend, const Plan& plan);

}  // namespace kperc
