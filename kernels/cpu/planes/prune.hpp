#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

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
  std::string name;
  std::function<Prune> prune;
  // Empty, or the method that runs every job it serves, so that a benchmark times this alone.
  std::string_view method;
};

// The default comes first, and the extra ones last.
const std::vector<PruningKernel>& pruning_kernels();

// Prunes a plane on all lanes at once. It stops and returns false when single lanes, which would
// take `removal` cycles a node, would do the rest for less.
bool prune_in_rounds(Batch& batch, const Pruning& pruning, Word* alive, double removal);

// By lane, the ordinary nodes of `batch.alive` that have no neighbour to spare.
LaneCounts count_corona(Batch& batch);

}  // namespace kperc::cpu
