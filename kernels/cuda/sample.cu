#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/place.cuh"
#include "kernels/cuda/sample.hpp"

namespace kperc::gpu {
namespace {

KPERC_HOST_DEVICE bool redraws(const Sampler& sampler, Redraw level) {
  return sampler.redraw == Redraw::kEverything || sampler.redraw == level;
}

struct Fates {
  std::uint32_t alive = 0;
  std::uint32_t reinforced = 0;
};

// What is left of `before` in one band of a word.
KPERC_DEVICE Fates sample_band(const Sampler& sampler, const SelectionArrays& selected,
                               const BandDraws& band, std::uint32_t first_lane, std::uint32_t word,
                               NodeId node, Fates before) {
  // From a realization's place in the stream's word to its lane.
  const std::uint32_t turn = first_lane - lowest_bit(band.lanes);
  // Draws are needed only for lanes whose fate is open, and fewer lanes settle sooner.
  const auto pick = [&](Purpose purpose, std::uint64_t level, Words exact, std::uint32_t lanes) {
    if (sampler.exact) return lanes & load(exact, word);
    return rotate(
        draws_below(sampler.stream, purpose, node, band.index, level, rotate(lanes, 0U - turn)),
        turn);
  };

  std::uint32_t alive = before.alive & rotate(band.lanes, turn);
  std::uint32_t reinforced = before.reinforced & alive;
  // Lanes that live on only if they are spared, and are not yet known to be.
  std::uint32_t exposed = sampler.redraw == Redraw::kSpared ? alive & ~reinforced : 0;
  if (redraws(sampler, Redraw::kReinforced) && node != band.anchor) {
    exposed = reinforced;
    if (sampler.ranks.size == 0) {
      reinforced = pick(Purpose::kReinforcement, band.reinforced, selected.reinforced, reinforced);
    } else if (load(sampler.ranks, node) >= band.reinforced) {
      reinforced = 0;
    }
    exposed ^= reinforced;
  }
  if (exposed != 0) {
    alive ^= exposed ^ pick(Purpose::kFailure, band.spared, selected.spared, exposed);
  }
  return {alive, reinforced};
}

KPERC_KERNEL void sample_kernel(Batch batch, Sampler sampler, SelectionArrays selected) {
  DrawsCache draws(batch);
  for_each_place(batch.shape, [&](Place place) {
    const NodeId node = load(batch.graph.original, place.node);
    Fates before{~0U, ~0U};
    if (sampler.redraw != Redraw::kEverything) {
      KPERC_TRACE(curve_continued);
      before = {load(batch.alive, place.word), ~load(batch.mortal, place.word)};
    }
    Fates word;
    for (std::uint32_t band = 0; band < batch.shape.bands; ++band) {
      const Fates fates = sample_band(sampler, selected, draws.at(place, band),
                                      band << batch.shape.band_shift, place.word, node, before);
      word = {word.alive | fates.alive, word.reinforced | fates.reinforced};
    }
    store(batch.alive, place.word, word.alive);
    store(batch.mortal, place.word, word.alive & ~word.reinforced);
  });
}

}  // namespace

void sample(Device& device, const Batch& batch, const Sampler& sampler, Arena scratch) {
  SelectionArrays selected;
  if (sampler.exact && sampler.redraw != Redraw::kNothing) {
    selected = SelectionArrays::carve(scratch, batch.shape);
    if (redraws(sampler, Redraw::kReinforced) && sampler.ranks.size == 0) {
      select_exactly(device, batch, sampler.stream, Purpose::kReinforcement, selected);
    }
    select_exactly(device, batch, sampler.stream, Purpose::kFailure, selected);
  }
  launch(device, "sample", {batch.shape.words()}, sample_kernel, batch, sampler, selected);
}

}  // namespace kperc::gpu
