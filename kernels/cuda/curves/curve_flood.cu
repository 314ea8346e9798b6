// Lowers the step at which each node is connected to its lane's pivot: over all paths, the earliest
// at which the whole path has joined the core.
#include "kernels/cuda/curves/relax.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

struct LowerSteps {
  const CurveBatch& batch;

  struct Update {
    std::uint32_t joins;
    std::uint32_t best;

    KPERC_DEVICE void add(std::uint32_t theirs) { best = earlier(best, theirs); }
    [[nodiscard]] KPERC_DEVICE std::uint32_t undecided() const { return lanes_below(joins, best); }
  };

  [[nodiscard]] KPERC_DEVICE Words steps() const { return batch.connects; }
  [[nodiscard]] KPERC_DEVICE std::uint32_t result(const Cell& cell, std::uint32_t own,
                                                  std::uint32_t open, Rounds& rounds) const {
    Update update{open == 0 ? 0 : load(batch.joins, cell.word()) & kStepBits, own};
    add_neighbours(batch, steps(), cell, open, update, rounds);
    return later(update.joins, update.best) | (update.undecided() ^ kTopBits);
  }
  [[nodiscard]] KPERC_DEVICE static std::uint32_t affected(std::uint32_t theirs,
                                                           std::uint32_t changed) {
    return lanes_below(changed, theirs);
  }
};

// Among the first nodes, which have the most links, the one that joins first. The top bit puts last
// those that join only by being reinforced, which may have no live neighbour.
KPERC_DEVICE void connect_pivots(const CurveBatch& batch) {
  constexpr std::uint32_t kCandidates = 256;
  const std::uint32_t candidates = smaller(batch.graph.nodes, kCandidates);
  for_each_index(
      static_cast<std::uint32_t>(batch.columns.size) * kWordLanes, [&](std::uint32_t lane) {
        const std::uint32_t first =
            lane / kWordLanes * batch.graph.nodes * kWordLanes + lane % kWordLanes;
        std::uint32_t best = ~0U;
        for (NodeId node = 0; node < candidates; ++node) {
          best = smaller(
              best, load(bytes_of(batch.joins), first + node * kWordLanes) * kCandidates + node);
        }
        bytes_of(batch.connects).data[first + best % kCandidates * kWordLanes] =
            best / kCandidates | 0x80U;
      });
}

KPERC_KERNEL void flood_curve_kernel(bool resumes, CurveBatch batch) {
  // Across a lattice the best paths are long and found many times over. The flood gives up once it
  // has cost about as much as union-find of everything, with a round as one unit of effort.
  constexpr std::uint32_t kEffort = 1024;
  constexpr std::uint32_t kEffortOfAllCells = 32;
  const std::uint32_t never = in_every_byte(batch.steps);
  std::uint32_t effort = resumes ? load(batch.progress, kEffortLeft) : kEffort;
  for_each_index(resumes ? 0 : batch.cells() * kCellWords, [&](std::uint32_t word) {
    store(batch.connects, word,
          never | (lanes_below(load(batch.joins, word) & kStepBits, never) ^ kTopBits));
  });
  Rounds rounds(batch.control);
  if (!resumes) connect_pivots(batch);
  rounds.finish();

  const LowerSteps rule{batch};
  Relaxation relaxation(batch, rule, rounds);
  std::uint32_t changed = 0;
  do {
    changed = relaxation.run_round();
    effort -= smaller(effort, 1 + changed * kEffortOfAllCells / batch.cells());
  } while (changed != 0 && effort != 0 && !rounds.pauses());
  if (thread_in_grid() == 0) {
    store(batch.progress, kEffortLeft, effort);
    store(batch.progress, kAllConnected, changed == 0 ? 1 : 0);
  }
  rounds.report();
}

}  // namespace

void flood_curve(Device& device, const CurveBatch& batch) {
  launch_until_done(device, "flood", batch.cells(), flood_curve_kernel, batch);
}

}  // namespace kperc::gpu
