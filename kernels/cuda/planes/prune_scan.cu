// `scan`: every node recounts its neighbours in every round. It needs no memory of its own, and
// takes as many sweeps as the longest cascade has steps.
#include "kernels/cuda/planes/prune_kernels.hpp"
#include "kernels/cuda/planes/pruning.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

template <bool kGeneral>
KPERC_PRUNE_KERNEL(kGeneral)
void scan_kernel(bool /*resumes*/, Batch batch) {
  Rounds rounds(batch.control);
  while (sweep(batch, Recount<kGeneral>{{batch}}, rounds) != 0 && !rounds.pauses()) {
  }
  rounds.report();
}

void prune_by_scan(Device& device, const Batch& batch, Arena /*scratch*/) {
  launch_until_done(device, "prune", batch.shape.threads(),
                    batch.general ? scan_kernel<true> : scan_kernel<false>, batch);
}

}  // namespace

PruneKernel scan_pruning() {
  return {prune_by_scan, [](const Shape& /*shape*/) { return std::uint64_t{0}; }};
}

}  // namespace kperc::gpu
