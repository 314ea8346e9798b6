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

}  // namespace

void start_small_kernel(SmallKernel kernel, std::uint32_t* words) {
  small_kernel<<<1, kSmallThreads>>>(kernel, words);
}

}  // namespace kperc::test
