// Histograms of the steps, lane by lane, first in a block's shared memory.
#include "kernels/cuda/curves/steps.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// Enough that emptying the histogram is a small part of the work.
constexpr std::uint32_t kHistogramNodes = 2048;

KPERC_DEVICE void add_histogram(const CurveBatch& batch, Words steps, Words totals) {
  __shared__ std::uint32_t counts[(kMostSteps + 1) * kWordLanes];
  for (std::uint32_t at = thread_in_block(); at < totals.size; at += kBlockThreads) counts[at] = 0;
  sync_block();
  for (std::uint32_t word = thread_in_block(); word < steps.size; word += kBlockThreads) {
    const std::uint32_t four = load(steps, word) & kStepBits;
    for (std::uint32_t turn = 0; turn < 4; ++turn) {
      // Each team of a warp starts at another byte, so that all use different banks.
      const std::uint32_t byte = (turn + word / kCellWords) % 4;
      const std::uint32_t step = four >> 8 * byte & 0xffU;
      if (step < batch.steps)
        atomic_add(Words{counts}, step * kWordLanes + 4 * thread_in_team() + byte, 1);
    }
  }
  sync_block();
  for (std::uint32_t at = thread_in_block(); at < totals.size; at += kBlockThreads) {
    if (counts[at] != 0) atomic_add(totals, at, counts[at]);
  }
}

KPERC_KERNEL void count_curve_kernel(CurveBatch batch, Tally of_connects) {
  const NodeId nodes = batch.graph.nodes;
  const std::uint32_t chunks = ceil_div(nodes, kHistogramNodes);
  for (std::uint32_t unit = block_in_grid(); unit < chunks * batch.columns.size;
       unit += grid_blocks()) {
    const std::uint32_t column = unit / chunks;
    const NodeId node = unit % chunks * kHistogramNodes;
    const std::uint32_t first = (column * nodes + node) * kCellWords;
    const std::uint32_t words = smaller(kHistogramNodes, nodes - node) * kCellWords;
    if (of_connects == kFlooded) {
      add_histogram(batch, batch.joins.slice(first, words), batch.tally(kCore, column));
      if (load(batch.progress, kAllConnected) == 0) continue;
    }
    add_histogram(batch, batch.connects.slice(first, words), batch.tally(of_connects, column));
  }
}

}  // namespace

void count_curve(Device& device, const CurveBatch& batch, Tally of_connects) {
  const std::uint64_t units = ceil_div(batch.graph.nodes, kHistogramNodes) * batch.columns.size;
  launch(device, "count", {units * kBlockThreads}, count_curve_kernel, batch, of_connects);
}

}  // namespace kperc::gpu
