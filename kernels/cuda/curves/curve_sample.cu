// Turns draws into the steps of a curve at which nodes are spared or reinforced.
#include "kernels/cuda/curves/steps.cuh"
#include "kernels/cuda/planes/counting.cuh"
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
  transpose_words(draws);
}

KPERC_DEVICE void store_cell(Words array, std::uint32_t cell,
                             const std::uint32_t (&words)[kCellWords]) {
  Quad* const halves = bits_at<Quad>(array, cell * kCellWords);
  halves[0] = {words[0], words[1], words[2], words[3]};
  halves[1] = {words[4], words[5], words[6], words[7]};
}

KPERC_DEVICE void sample_cell(const CurveBatch& batch, const StepFinder& finder,
                              const CurveSampler& sampler, std::uint32_t cell) {
  const NodeId nodes = batch.graph.nodes;
  const CurveColumn& column = batch.columns.data[cell / nodes];
  const BandDraws band = column.draws;
  const NodeId node = load(batch.graph.original, column.graph * nodes + cell % nodes);
  const Stream stream{sampler.stream.seed, sampler.stream.instance + column.graph};
  const bool along_p = batch.axis == Axis::kSpared;
  const bool along_q = batch.axis == Axis::kReinforced;
  const bool ranked = sampler.scheme.size != 0;
  const std::uint32_t rank = ranked ? load(sampler.scheme, column.graph * nodes + node) : 0;
  const auto rank_in = [&](ConstantWords ranks, std::uint32_t lane) {
    return load(ranks, std::uint64_t{band.rank_row + lane - lowest_bit(band.lanes)} * nodes + node);
  };
  const auto pick = [&](Purpose purpose, ConstantWords ranks) {
    const std::uint64_t level = band.level(purpose);
    if (ranks.size == 0) return draws_below(stream, purpose, node, band.index, level, band.lanes);
    std::uint32_t picked = 0;
    for_each_bit(band.lanes, [&](std::uint32_t lane) {
      if (rank_in(ranks, lane) < level) picked |= 1U << lane;
    });
    return picked;
  };

  // The lanes in which the node is reinforced, or spared, at every step.
  std::uint32_t reinforced = 0;
  if (node == band.anchor) {
    reinforced = band.lanes;
  } else if (!along_q && ranked) {
    reinforced = rank < band.reinforced ? band.lanes : 0;
  } else if (!along_q) {
    reinforced = pick(Purpose::kReinforcement, sampler.ranks.reinforcement);
  }
  const std::uint32_t spared = along_p ? 0 : pick(Purpose::kFailure, sampler.ranks.failure);
  if (batch.others.size != 0)
    store(batch.others, cell, pick(Purpose::kOtherNeed, sampler.ranks.other_need));

  const std::uint32_t never = in_every_byte(batch.steps);
  std::uint32_t steps[kCellWords];
  if (along_p || (along_q && !ranked)) {
    std::uint32_t draws[kWordLanes];
    const ConstantWords ranks = along_p ? sampler.ranks.failure : sampler.ranks.reinforcement;
    if (ranks.size == 0) {
      draw_word(stream, along_p ? Purpose::kFailure : Purpose::kReinforcement, node, band.index,
                draws);
    } else {
#pragma unroll
      for (std::uint32_t lane = 0; lane < kWordLanes; ++lane)
        draws[lane] = has_bit(band.lanes, lane) ? rank_in(ranks, lane) : 0;
    }
#pragma unroll
    for (std::uint32_t lane = 0; lane < kWordLanes; ++lane) {
      steps[lane / 4] = (lane % 4 == 0 ? 0 : steps[lane / 4]) | finder.step_of(draws[lane])
                                                                    << lane % 4 * 8;
    }
  } else {
    const std::uint32_t common = along_q ? in_every_byte(finder.step_of(rank)) : never;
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
                                                                        CurveSampler sampler) {
  const StepFinder finder(batch);
  for_each_index(batch.cells(),
                 [&](std::uint32_t cell) { sample_cell(batch, finder, sampler, cell); });
  for_each_index(batch.link_steps.size, [&](std::uint64_t entry) {
    batch.link_steps.data[entry] = finder.step_of(load(batch.graph.link_ids, entry));
    if (batch.graph.layers > 1) {
      batch.layered_link_steps.data[entry] =
          finder.step_of(load(batch.layered.rows.link_ids, entry));
    }
  });
}

}  // namespace

void sample_curve(Device& device, const CurveBatch& batch, const CurveSampler& sampler) {
  launch(device, "sample", {batch.cells()}, sample_curve_kernel, batch, sampler);
}

}  // namespace kperc::gpu
