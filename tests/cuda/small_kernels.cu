#include "tests/cuda/small_kernels.hpp"

namespace kperc::test {
namespace {

__global__ void small_kernel(SmallKernel kernel, std::uint32_t* words) {
  __shared__ std::uint32_t shared[kSmallThreads];
  const std::uint32_t me = threadIdx.x;
  const std::uint32_t mine = words[me];
  std::uint32_t result = 0;
  if (kernel == SmallKernel::kArithmetic) result = mixture(mine, words[me ^ 1]);
  if (kernel == SmallKernel::kWarp) {
    result = __shfl_up_sync(~0U, mine, 3, 16) + 3 * __shfl_down_sync(~0U, mine, 5, 8) +
             5 * __shfl_xor_sync(~0U, mine, 9) + 7 * __ballot_sync(~0U, mine % 2) +
             11 * __match_any_sync(~0U, mine % 4) + __popc(mine) + __clz(mine);
  }
  if (kernel == SmallKernel::kLocalMemory) {
    volatile std::uint32_t counts[16] = {};
    for (std::uint32_t at = 0; at < 16; ++at) counts[words[at] % 16] = counts[words[at] % 16] + 1;
    result = counts[me % 16];
  }
  if (kernel == SmallKernel::kTickets) {
    __syncthreads();
    result = atomicAdd(words, 1);
  }
  if (kernel == SmallKernel::kRace) words[0] = me;
  if (kernel == SmallKernel::kSharedOverrun) shared[me + 1] = mine;
  if (kernel == SmallKernel::kDeadlock && me != 0) __syncwarp();
  if (kernel == SmallKernel::kWrittenConstant) result = __ldg(&words[me ^ 1]);
  __syncthreads();
  words[me] = kernel == SmallKernel::kSharedOverrun ? shared[me] : result;
}

__device__ void put(std::uint32_t* word, bool releases) {
  if (releases) {
    asm volatile("st.release.gpu.u32 [%0], 1;" : : "l"(word) : "memory");
  } else {
    *static_cast<volatile std::uint32_t*>(word) = 1;
  }
}

__device__ std::uint32_t get(const std::uint32_t* word, bool acquires) {
  if (!acquires) return *static_cast<const volatile std::uint32_t*>(word);
  std::uint32_t value = 0;
  asm volatile("ld.acquire.gpu.u32 %0, [%1];" : "=r"(value) : "l"(word) : "memory");
  return value;
}

__global__ void litmus_kernel(Litmus litmus, Between between, std::uint32_t* words) {
  std::uint32_t* const x = words + threadIdx.x;
  std::uint32_t* const y = x + kSmallThreads;
  std::uint32_t* const first = y + kSmallThreads;
  std::uint32_t* const second = first + kSmallThreads;
  const bool writer = blockIdx.x == 0;
  const bool paired = between == Between::kReleaseAndAcquire;
  const auto fence = [&] {
    if (between == Between::kBlockFence) __threadfence_block();
    if (between == Between::kFence || (between == Between::kFenceOfWriterOnly && writer)) {
      __threadfence();
    }
  };
  if (litmus == Litmus::kStoreBuffer) {
    put(writer ? x : y, false);
    fence();
    *(writer ? first : second) = get(writer ? y : x, false);
  } else if (writer) {
    put(x, false);
    fence();
    put(y, paired);
  } else {
    *first = get(litmus == Litmus::kTwoLoads ? x : y, paired);
    fence();
    if (litmus == Litmus::kRelayedMessage) __syncthreads();
    const std::uint32_t other = threadIdx.x ^ (litmus == Litmus::kRelayedMessage ? 32 : 0);
    words[3 * kSmallThreads + other] = get(words + other, false);
  }
}

}  // namespace

void start_litmus(Litmus litmus, Between between, std::uint32_t* words) {
  litmus_kernel<<<2, kSmallThreads>>>(litmus, between, words);
}

void start_small_kernel(SmallKernel kernel, std::uint32_t* words) {
  small_kernel<<<1, kSmallThreads>>>(kernel, words);
}

}  // namespace kperc::test
