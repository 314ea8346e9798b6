// Whether there is a GPU that can run this build, and if not, why.
#pragma once

#include <cuda_runtime_api.h>

#include <vector>

namespace kperc::gpu {

// Makes the GPU current once it is known to run the kernels; otherwise throws the cause.
cudaDeviceProp open_device(int ordinal);

// Whether the system ends a kernel that runs for seconds.
bool has_watchdog(int ordinal);

// Compute capabilities times 100, in ascending order.
std::vector<int> compiled_architectures();

// A kernel built like all the others, to ask the runtime whether it can load them.
const void* probe_kernel();

}  // namespace kperc::gpu
