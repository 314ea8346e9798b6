// The barriers and memory accesses of the kernels, named by what each promises.
#pragma once

#include <cooperative_groups.h>

#include <cstdint>

#include "kernels/cuda/runtime/array.hpp"

#define KPERC_DEVICE __device__ __forceinline__
// With no bound, ptxas may spill to reach a higher occupancy step, or settle just below this one.
#define KPERC_KERNEL __global__ __launch_bounds__(kBlockThreads, kResidentBlocks)
// With 80 registers, for kernels whose threads each have several loads or products in flight.
#define KPERC_WIDE_KERNEL __global__ __launch_bounds__(kBlockThreads, kResidentBlocks - 1)
// Compute capabilities times 100, in ascending order.
#define KPERC_ARCHITECTURES __CUDA_ARCH_LIST__
// Names a branch, so that the tests can show that it ran: the PTX gets an unused register.
#define KPERC_TRACE(branch) asm volatile("{ .reg .b32 kperc_trace_" #branch "; }")

namespace kperc::gpu {

KPERC_DEVICE std::uint32_t thread_in_block() { return threadIdx.x; }
KPERC_DEVICE std::uint32_t block_in_grid() { return blockIdx.x; }
KPERC_DEVICE std::uint32_t grid_blocks() { return gridDim.x; }

// The three barriers order memory among their threads. Votes and shuffles do not.
KPERC_DEVICE void sync_warp() { __syncwarp(); }
KPERC_DEVICE void sync_block() { __syncthreads(); }
KPERC_DEVICE void sync_grid() { cooperative_groups::this_grid().sync(); }

KPERC_DEVICE std::uint32_t ballot(bool vote, std::uint32_t mask = kWholeWarp) {
  return __ballot_sync(mask, vote);
}
KPERC_DEVICE std::uint32_t shuffle(std::uint32_t value, std::uint32_t source,
                                   std::uint32_t mask = kWholeWarp) {
  return __shfl_sync(mask, value, source);
}

// The threads of the whole warp that have the same value.
KPERC_DEVICE std::uint32_t threads_alike(std::uint32_t value) {
  return __match_any_sync(kWholeWarp, value);
}

// Any function of three bits in one instruction. `kTable` is its value at 0xf0, 0xcc and 0xaa.
template <std::uint32_t kTable>
KPERC_DEVICE std::uint32_t logic(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
  std::uint32_t result;
  asm("lop3.b32 %0, %1, %2, %3, %4;" : "=r"(result) : "r"(a), "r"(b), "r"(c), "n"(kTable & 0xff));
  return result;
}

// Fills each byte with its own top bit.
KPERC_DEVICE std::uint32_t spread_top_bits(std::uint32_t bytes) {
  std::uint32_t result;
  asm("prmt.b32 %0, %1, 0, 0xba98;" : "=r"(result) : "r"(bytes));
  return result;
}

KPERC_DEVICE std::uint32_t count_bits(std::uint32_t bits) { return __popc(bits); }
KPERC_DEVICE std::uint32_t lowest_bit(std::uint32_t bits) { return __ffs(bits) - 1; }
KPERC_DEVICE std::uint32_t leading_zeros(std::uint32_t bits) { return __clz(bits); }

KPERC_DEVICE Words shared_words() {
  __shared__ std::uint32_t words[kSharedWords];
  return {words, kSharedWords};
}

// Plain accesses, for memory that no other thread writes between the same two barriers.
template <class T>
KPERC_DEVICE T load(Array<T> array, std::uint64_t index) {
  return array.data[index];
}
KPERC_DEVICE std::uint32_t load(ConstantWords array, std::uint64_t index) {
  return __ldg(array.data + index);
}
KPERC_DEVICE void store(Words array, std::uint64_t index, std::uint32_t value) {
  array.data[index] = value;
}

// Relaxed atomic accesses of device scope, for global memory that other threads are changing.
KPERC_DEVICE std::uint32_t load_relaxed(Words array, std::uint64_t index) {
  std::uint32_t value;
  asm volatile("ld.relaxed.gpu.global.u32 %0, [%1];"
               : "=r"(value)
               : "l"(__cvta_generic_to_global(array.data + index))
               : "memory");
  return value;
}
KPERC_DEVICE void store_relaxed(Words array, std::uint64_t index, std::uint32_t value) {
  asm volatile("st.relaxed.gpu.global.u32 [%0], %1;"
               :
               : "l"(__cvta_generic_to_global(array.data + index)), "r"(value)
               : "memory");
}

KPERC_DEVICE void store_relaxed(Array<std::uint8_t> array, std::uint64_t index,
                                std::uint32_t value) {
  asm volatile("st.relaxed.gpu.global.u8 [%0], %1;"
               :
               : "l"(__cvta_generic_to_global(array.data + index)), "r"(value)
               : "memory");
}
KPERC_DEVICE Wide load_relaxed(Array<Wide> array, std::uint64_t index) {
  Wide value;
  asm volatile("ld.relaxed.gpu.global.u64 %0, [%1];"
               : "=l"(value)
               : "l"(__cvta_generic_to_global(array.data + index))
               : "memory");
  return value;
}
KPERC_DEVICE void store_relaxed(Array<Wide> array, std::uint64_t index, Wide value) {
  asm volatile("st.relaxed.gpu.global.u64 [%0], %1;"
               :
               : "l"(__cvta_generic_to_global(array.data + index)), "l"(value)
               : "memory");
}

// Reads mapped host memory that the host may change while the kernel runs.
KPERC_DEVICE bool host_flag_is_set(const std::uint32_t* flag) {
  return *static_cast<const volatile std::uint32_t*>(flag) != 0;
}

// Each is relaxed, and returns the value that it found.
KPERC_DEVICE std::uint32_t atomic_add(Words array, std::uint64_t index, std::uint32_t value) {
  return atomicAdd(array.data + index, value);
}
KPERC_DEVICE Wide atomic_add(Array<Wide> array, std::uint64_t index, Wide value) {
  return atomicAdd(array.data + index, value);
}
KPERC_DEVICE std::uint32_t atomic_and(Words array, std::uint64_t index, std::uint32_t value) {
  return atomicAnd(array.data + index, value);
}
KPERC_DEVICE std::uint32_t atomic_or(Words array, std::uint64_t index, std::uint32_t value) {
  return atomicOr(array.data + index, value);
}
KPERC_DEVICE std::uint32_t atomic_xor(Words array, std::uint64_t index, std::uint32_t value) {
  return atomicXor(array.data + index, value);
}
KPERC_DEVICE std::uint32_t atomic_max(Words array, std::uint64_t index, std::uint32_t value) {
  return atomicMax(array.data + index, value);
}
KPERC_DEVICE Wide atomic_max(Array<Wide> array, std::uint64_t index, Wide value) {
  return atomicMax(array.data + index, value);
}
KPERC_DEVICE std::uint32_t atomic_min(Words array, std::uint64_t index, std::uint32_t value) {
  return atomicMin(array.data + index, value);
}
KPERC_DEVICE std::uint32_t atomic_exchange(Words array, std::uint64_t index, std::uint32_t value) {
  return atomicExch(array.data + index, value);
}
KPERC_DEVICE std::uint32_t atomic_compare_exchange(Words array, std::uint64_t index,
                                                   std::uint32_t expected, std::uint32_t value) {
  return atomicCAS(array.data + index, expected, value);
}
KPERC_DEVICE Wide atomic_compare_exchange(Array<Wide> array, std::uint64_t index, Wide expected,
                                          Wide value) {
  return atomicCAS(array.data + index, expected, value);
}

}  // namespace kperc::gpu
