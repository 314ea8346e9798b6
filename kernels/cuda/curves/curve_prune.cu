// Raises each node's step until K neighbours have joined by then, or it is reinforced.
#include "kernels/cuda/curves/relax.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// For K up to `kKept`.
template <std::uint32_t kKept>
struct RaiseSteps {
  const CurveBatch& batch;

  struct Update {
    const CurveBatch& batch;
    std::uint32_t word;
    std::uint32_t own;
    // In rising order. It starts with kKept - K zeros, so that the last is the K-th smallest.
    std::uint32_t smallest[kKept];

    KPERC_DEVICE void add(std::uint32_t theirs) {
      for (std::uint32_t& kept : smallest) {
        const std::uint32_t lower = earlier(kept, theirs);
        theirs ^= kept ^ lower;
        kept = lower;
      }
    }
    [[nodiscard]] KPERC_DEVICE std::uint32_t undecided() const {
      return lanes_below(own, smallest[kKept - 1]);
    }
    [[nodiscard]] KPERC_DEVICE std::uint32_t result(std::uint32_t open) const {
      if ((open & undecided()) == 0) return own;
      const std::uint32_t latest = batch.axis == Axis::kReinforced ? load(batch.reinforced, word)
                                                                   : in_every_byte(batch.steps);
      const std::uint32_t raised = earlier(latest, later(own, smallest[kKept - 1]));
      return raised | (lanes_below(raised, latest) ^ kTopBits);
    }
  };

  [[nodiscard]] KPERC_DEVICE Words steps() const { return batch.joins; }
  [[nodiscard]] KPERC_DEVICE Update start(std::uint32_t column, std::uint32_t word,
                                          std::uint32_t own, std::uint32_t /*open*/) const {
    const std::uint32_t k = batch.columns.data[column].rules.k;
    Update update{batch, word, own};
    for (std::uint32_t at = 0; at < kKept; ++at)
      update.smallest[at] = at + k < kKept ? 0 : kStepBits;
    return update;
  }
  // A neighbour that is being raised at this moment only gets later, so none is missed.
  [[nodiscard]] KPERC_DEVICE static std::uint32_t affected(std::uint32_t theirs,
                                                           std::uint32_t changed) {
    return lanes_below(theirs, changed);
  }
};

template <std::uint32_t kKept>
KPERC_WIDE_KERNEL void prune_curve_kernel(bool /*resumes*/, CurveBatch batch) {
  Rounds rounds(batch.control);
  const RaiseSteps<kKept> rule{batch};
  Relaxation relaxation(batch, rule, rounds);
  while (relaxation.run_round() != 0 && !rounds.pauses()) {
  }
  rounds.report();
}

}  // namespace

void prune_curve(Device& device, const CurveBatch& batch, std::uint32_t top_k) {
  const auto kernel = top_k <= 3   ? prune_curve_kernel<3>
                      : top_k <= 6 ? prune_curve_kernel<6>
                                   : prune_curve_kernel<kMostCurveK>;
  launch_until_done(device, "prune", batch.cells(), kernel, batch);
}

}  // namespace kperc::gpu
