#include "kernels/cuda/runtime/discovery.hpp"
#include "kernels/cuda/runtime/vocabulary.cuh"

namespace kperc::gpu {
namespace {

KPERC_KERNEL void empty_kernel() {}

}  // namespace

std::vector<int> compiled_architectures() { return {KPERC_ARCHITECTURES}; }

const void* probe_kernel() { return reinterpret_cast<const void*>(empty_kernel); }

}  // namespace kperc::gpu
