#pragma once

#include <string_view>

#include "kernels/cpu/planes/batch.hpp"

// One line a kernel, the default first. It defines `prune_NAME`.
#define KPERC_CPU_KERNELS(KERNEL) \
  KERNEL(frontier)                \
  KERNEL(counter)                 \
  KERNEL(scan)

namespace kperc::cpu {

// Each leaves `batch.alive` holding the core of what it held, and fills `batch.cascade` if there is
// one. It may spoil the scratch planes.
using Prune = void(Batch& batch);
#define KPERC_DECLARE(name) Prune prune_##name;
KPERC_CPU_KERNELS(KPERC_DECLARE)
#undef KPERC_DECLARE

struct PruningKernel {
  std::string_view name;
  Prune* prune = nullptr;
  // Empty, or the method that runs every job it serves, so that a benchmark times this alone.
  std::string_view method;
};

#define KPERC_LIST(name) \
  {#name, prune_##name, std::string_view(#name) == "frontier" ? "" : "planes"},
inline constexpr PruningKernel kPruningKernels[] = {
    KPERC_CPU_KERNELS(KPERC_LIST){"sweep", prune_frontier, "walk"}};
#undef KPERC_LIST

// Prunes a plane on all lanes at once. It stops and returns false when single lanes, which would
// take `removal` cycles a node, would do the rest for less.
bool prune_in_rounds(Batch& batch, const Pruning& pruning, Word* alive, double removal);

// By lane, the ordinary nodes of `batch.alive` that have no neighbour to spare.
LaneCounts count_corona(Batch& batch);

}  // namespace kperc::cpu
