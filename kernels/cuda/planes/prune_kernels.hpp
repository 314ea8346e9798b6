// The pruning kernels that `--kernel` chooses among.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "kernels/cuda/planes/batch.hpp"
#include "kernels/extra.hpp"

// One line a kernel, the default first. NAME's file defines `PruneKernel NAME_pruning()`.
#define KPERC_PRUNE_KERNELS(KERNEL) \
  KERNEL(frontier)                  \
  KERNEL(counter)                   \
  KERNEL(scan)

namespace kperc::gpu {

struct PruneKernel {
  // Queues work that clears a lane in both `alive` and `mortal` wherever a mortal node has fewer
  // live neighbours than it needs, until none is left.
  std::function<void(Device& device, const Batch& batch, Arena scratch)> prune;
  std::uint64_t (*scratch_words)(const Shape& shape);
  // The largest batch that it can index.
  std::uint64_t max_words = kMaxBatchWords;
  // Whether long curves go to `curve.hpp` instead.
  bool yields_curves = false;
  // Whether it knows only one K on one layer.
  bool one_k_only = false;
};

#define KPERC_DECLARE(name) PruneKernel name##_pruning();
KPERC_PRUNE_KERNELS(KPERC_DECLARE)
#undef KPERC_DECLARE

PruneKernel extra_pruning(const NamedPrune& kernel);

// Throws a `UsageError` for an unknown name.
PruneKernel find_prune_kernel(std::string_view name);

}  // namespace kperc::gpu
