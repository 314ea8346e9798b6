#include "kernels/cuda/label/label.hpp"
#include "kernels/cuda/planes/counting.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

KPERC_KERNEL void count_kernel(Batch batch, ConstantWords alive, ConstantWords reached) {
  tally_lanes(batch.shape, batch.tally(kCore), [&](Place at) { return load(alive, at.word); });
  tally_lanes(batch.shape, batch.tally(kFlooded), [&](Place at) { return load(reached, at.word); });
}

}  // namespace

void count(Device& device, const Batch& batch, const LabelArrays& arrays) {
  launch(device, "count", {batch.shape.words()}, count_kernel, batch, batch.alive.constant(),
         arrays.reached.constant());
}

}  // namespace kperc::gpu
