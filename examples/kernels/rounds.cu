// A CUDA kernel: a thread for each word, and a launch for each round.
#include <cuda_runtime.h>

#include <cstdint>
#include <utility>

#include "kperc/kernel.hpp"

namespace {

__global__ void prune_round(kperc::PruningProblem problem, const std::uint32_t* before,
                            std::uint32_t* after, std::uint32_t* changed) {
  const std::uint32_t index = blockIdx.x * blockDim.x + threadIdx.x;
  const std::uint32_t word = index % problem.words;
  const std::uint32_t node = index / problem.words % problem.nodes;
  const std::uint32_t group = index / problem.words / problem.nodes;
  if (group >= problem.groups) return;

  const std::uint32_t* column = before + group * problem.nodes * problem.words + word;
  const std::uint32_t k = problem.k[group * problem.words + word];
  std::uint32_t lost = 0;
  for (std::uint32_t left = before[index] & ~problem.reinforced[index]; left != 0;
       left &= left - 1) {
    const std::uint32_t bit = left & -left;
    std::uint32_t live = 0;
    for (std::uint32_t link = problem.starts[node]; link < problem.ends[node] && live < k; ++link)
      live += (column[problem.targets[link] * problem.words] & bit) != 0;
    if (live < k) lost |= bit;
  }
  after[index] = before[index] & ~lost;
  if (lost != 0) atomicOr(changed, 1);
}

// The last round changes nothing, so both arrays end as the core.
void prune(const kperc::PruningProblem& problem) {
  constexpr std::uint32_t kBlock = 256;
  auto* const stream = static_cast<cudaStream_t>(problem.stream);
  const std::uint32_t size = problem.groups * problem.nodes * problem.words;
  std::uint32_t* before = problem.alive;
  std::uint32_t* after = problem.scratch;
  std::uint32_t* const flag = problem.scratch + size;
  for (std::uint32_t changed = 1; changed != 0; std::swap(before, after)) {
    cudaMemsetAsync(flag, 0, sizeof(changed), stream);
    prune_round<<<(size + kBlock - 1) / kBlock, kBlock, 0, stream>>>(problem, before, after, flag);
    cudaMemcpyAsync(&changed, flag, sizeof(changed), cudaMemcpyDeviceToHost, stream);
    // kperc reports the error.
    if (cudaStreamSynchronize(stream) != cudaSuccess) return;
  }
}

const kperc::ExtraKernel kRounds(kperc::ExtraKernel::kCuda, "rounds", prune);

}  // namespace
