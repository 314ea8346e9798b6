// Turns draws into the steps of a curve at which nodes are spared or reinforced.
#include "kernels/cuda/curves/steps.cuh"
#include "kernels/cuda/planes/quad.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

class StepFinder {
 public:
  // Ends with a block barrier.
  KPERC_DEVICE explicit StepFinder(const CurveBatch& batch) {
    __shared__ std::uint32_t levels[kMostSteps];
    const Wide level =
        thread_in_block() < kMostSteps ? load(batch.levels, thread_in_block()) : kCertain;
    if (thread_in_block() < kMostSteps) levels[thread_in_block()] = level < kCertain ? level : ~0U;
    uncertain_ = __syncthreads_count(level < kCertain);
    levels_ = levels;
  }

  // The first step whose level is above `value`.
  [[nodiscard]] KPERC_DEVICE std::uint32_t step_of(std::uint32_t value) const {
    std::uint32_t step = 0;
    for (std::uint32_t half = (kMostSteps + 1) / 2; half > 0; half /= 2) {
      if (levels_[step + half - 1] <= value) step += half;
    }
    return smaller(step, uncertain_);
  }

 private:
  const std::uint32_t* levels_;
  // How many of the levels fit 32 bits. The others are above every value.
  std::uint32_t uncertain_;
};

// The 32 draws of a word of realizations, by transposing their planes.
KPERC_DEVICE void draw_word(Stream stream, Purpose purpose, NodeId node, std::uint64_t index,
                            std::uint32_t (&draws)[kWordLanes]) {
#pragma unroll
  for (std::uint32_t block = 0; block < kDrawBlocks; ++block) {
    const RandomBlock planes = random_block(stream, purpose, node, index, block);
    for (std::uint32_t plane = 0; plane < kBlockPlanes; ++plane) {
      draws[kWordLanes - 1 - block * kBlockPlanes - plane] = planes.word[plane];
    }
  }
  std::uint32_t low = 0x0000ffffU;
#pragma unroll
  for (std::uint32_t side = kWordLanes / 2; side > 0; side /= 2) {
#pragma unroll
    for (std::uint32_t row = 0; row < kWordLanes; ++row) {
      if ((row & side) != 0) continue;
      const std::uint32_t swapped = (draws[row] >> side ^ draws[row + side]) & low;
      draws[row] ^= swapped << side;
      draws[row + side] ^= swapped;
    }
    low ^= low << (side / 2);
  }
}

// Four bits of `bits`, as the lanes of word `word` of a cell.
KPERC_DEVICE std::uint32_t lanes_in_word(std::uint32_t bits, std::uint32_t word) {
  return (bits >> 4 * word & 15U) * 0x10204080U & kTopBits;
}

KPERC_DEVICE void store_cell(Words array, std::uint32_t cell,
                             const std::uint32_t (&words)[kCellWords]) {
  Quad* const halves = bits_at<Quad>(array, cell * kCellWords);
  halves[0] = {words[0], words[1], words[2], words[3]};
  halves[1] = {words[4], words[5], words[6], words[7]};
}

KPERC_DEVICE void sample_cell(const CurveBatch& batch, const StepFinder& finder, Stream stream,
                              ConstantWords ranks, std::uint32_t cell) {
  const CurveColumn column = load(batch.columns, cell / batch.graph.nodes);
  const BandDraws& band = column.draws;
  const NodeId node =
      load(batch.graph.original, column.graph * batch.graph.nodes + cell % batch.graph.nodes);
  stream.instance += column.graph;
  const bool along_p = batch.axis == Axis::kSpared;
  const bool along_q = batch.axis == Axis::kReinforced;
  const bool ranked = ranks.size != 0;

  // The lanes in which the node is reinforced, or spared, at every step.
  std::uint32_t reinforced = 0;
  if (node == band.anchor) {
    reinforced = band.lanes;
  } else if (!along_q && ranked) {
    reinforced = load(ranks, node) < band.reinforced ? band.lanes : 0;
  } else if (!along_q) {
    reinforced =
        draws_below(stream, Purpose::kReinforcement, node, band.index, band.reinforced, band.lanes);
  }
  const std::uint32_t spared =
      along_p ? 0
              : draws_below(stream, Purpose::kFailure, node, band.index, band.spared, band.lanes);

  const std::uint32_t never = in_every_byte(batch.steps);
  std::uint32_t steps[kCellWords];
  if (along_p || (along_q && !ranked)) {
    std::uint32_t draws[kWordLanes];
    draw_word(stream, along_p ? Purpose::kFailure : Purpose::kReinforcement, node, band.index,
              draws);
#pragma unroll
    for (std::uint32_t lane = 0; lane < kWordLanes; ++lane) {
      steps[lane / 4] = (lane % 4 == 0 ? 0 : steps[lane / 4]) | finder.step_of(draws[lane])
                                                                    << lane % 4 * 8;
    }
  } else {
    const std::uint32_t common = along_q ? in_every_byte(finder.step_of(load(ranks, node))) : never;
    for (std::uint32_t& word : steps) word = common;
  }

  std::uint32_t joins[kCellWords];
#pragma unroll
  for (std::uint32_t word = 0; word < kCellWords; ++word) {
    const std::uint32_t drawn = choose_bytes(lanes_in_word(band.lanes, word), steps[word], never);
    joins[word] = choose_bytes(lanes_in_word(reinforced | spared, word), 0, drawn);
    steps[word] = choose_bytes(lanes_in_word(reinforced, word), 0, along_q ? drawn : never);
    joins[word] |= lanes_below(joins[word], steps[word]) ^ kTopBits;
  }
  store_cell(batch.joins, cell, joins);
  if (along_q) store_cell(batch.reinforced, cell, steps);
}

// A thread holds 32 draws, so it may have 128 registers.
__global__ __launch_bounds__(kBlockThreads, 2) void sample_curve_kernel(CurveBatch batch,
                                                                        Stream stream,
                                                                        ConstantWords ranks) {
  const StepFinder finder(batch);
  for_each_index(batch.cells(),
                 [&](std::uint32_t cell) { sample_cell(batch, finder, stream, ranks, cell); });
  for_each_index(batch.link_steps.size, [&](std::uint64_t entry) {
    batch.link_steps.data[entry] = finder.step_of(load(batch.graph.link_ids, entry));
  });
}

}  // namespace

void sample_curve(Device& device, const CurveBatch& batch, Stream stream, ConstantWords ranks) {
  launch(device, "sample", {batch.cells()}, sample_curve_kernel, batch, stream, ranks);
}

}  // namespace kperc::gpu
