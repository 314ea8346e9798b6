// Hands a batch to a kernel from outside kperc, as a `PruningProblem` for each graph.
#include "kernels/cuda/planes/prune_kernels.hpp"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {
namespace {

struct ExtraArrays {
  Words reinforced;
  Words k;
  Words scratch;

  static ExtraArrays carve(Arena& arena, const Shape& shape) {
    return {arena.take(shape.words()), arena.take(shape.columns()),
            arena.take(std::uint64_t{shape.words()} + 1)};
  }
};

KPERC_KERNEL void before_extra_kernel(Batch batch, ExtraArrays arrays) {
  for (std::uint32_t word = thread_in_grid(); word < batch.shape.words(); word += grid_threads()) {
    store(arrays.reinforced, word, load(batch.alive, word) & ~load(batch.mortal, word));
    if (word < batch.shape.columns()) store(arrays.k, word, load(batch.rules, word).k);
  }
}

KPERC_KERNEL void after_extra_kernel(Batch batch) {
  for (std::uint32_t word = thread_in_grid(); word < batch.shape.words(); word += grid_threads())
    store(batch.mortal, word, load(batch.mortal, word) & load(batch.alive, word));
}

void prune_with_extra(const NamedPrune& kernel, Device& device, const Batch& batch, Arena scratch) {
  if (batch.thinned) refuse_for_extra_kernel(kernel.name, "several densities on a GPU");
  const Shape& shape = batch.shape;
  const ExtraArrays arrays = ExtraArrays::carve(scratch, shape);
  launch(device, "prune", {shape.words()}, before_extra_kernel, batch, arrays);
  const std::uint32_t columns = shape.graphs == 1 ? shape.columns() : shape.graph_columns;
  for (std::uint32_t graph = 0; graph < shape.graphs; ++graph) {
    const std::uint32_t* const offsets = batch.graph.from(graph).offsets.data;
    const std::uint64_t first = std::uint64_t{graph} * columns;
    kernel.prune({.nodes = shape.nodes,
                  .starts = offsets,
                  .ends = offsets + 1,
                  .targets = batch.graph.targets.data,
                  .groups = columns / shape.width(),
                  .words = shape.width(),
                  .alive = batch.alive.data + first * shape.nodes,
                  .reinforced = arrays.reinforced.data + first * shape.nodes,
                  .k = arrays.k.data + first,
                  .scratch = arrays.scratch.data,
                  .stream = device.stream()});
    if (const cudaError_t error = cudaGetLastError(); error != cudaSuccess)
      throw Error("the kernel " + kernel.name + " failed: " + cudaGetErrorString(error));
  }
  launch(device, "prune", {shape.words()}, after_extra_kernel, batch);
}

}  // namespace

PruneKernel extra_pruning(const NamedPrune& kernel) {
  return {[kernel](Device& device, const Batch& batch, Arena scratch) {
            prune_with_extra(kernel, device, batch, scratch);
          },
          scratch_words<ExtraArrays>, kMaxBatchWords, /*yields_curves=*/false, /*one_k_only=*/true};
}

}  // namespace kperc::gpu
