#include "kernels/cuda/planes/draws.cuh"
#include "kernels/cuda/planes/place.cuh"
#include "kernels/cuda/planes/sample.hpp"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

KPERC_HOST_DEVICE bool redraws(const Sampler& sampler, Redraw level) {
  return sampler.redraw == Redraw::kEverything || sampler.redraw == level;
}

struct Fates {
  std::uint32_t alive = 0;
  std::uint32_t reinforced = 0;
};

// Those of `lanes`, in the band that starts at `first_lane`, in which the node's rank is below
// the level.
KPERC_DEVICE std::uint32_t spared_by_attack(const Batch& batch, const Sampler& sampler,
                                            std::uint32_t column, const BandDraws& band,
                                            NodeId node, std::uint32_t first_lane,
                                            std::uint32_t lanes) {
  const std::uint64_t first_row = batch.draws.data[column].rank_row;
  for_each_bit(lanes, [&](std::uint32_t lane) {
    if (load(sampler.failure_ranks, (first_row + lane - first_lane) * batch.shape.nodes + node) >=
        band.spared)
      lanes ^= 1U << lane;
  });
  return lanes;
}

// What is left of `before` in one band of a word.
KPERC_DEVICE Fates sample_band(const Batch& batch, const Sampler& sampler,
                               const SelectionArrays& selected, Stream stream,
                               const BandDraws& band, std::uint32_t first_lane, Place place,
                               NodeId node, Fates before) {
  const Shape& shape = batch.shape;
  // From a realization's place in the stream's word to its lane.
  const std::uint32_t turn = first_lane - lowest_bit(band.lanes);
  // Draws are needed only for lanes whose fate is open, and fewer lanes settle sooner.
  const auto pick = [&](Purpose purpose, std::uint64_t level, Words exact, std::uint32_t lanes) {
    if (sampler.exact) return lanes & load(exact, place.word);
    return rotate(draws_below(stream, purpose, node, band.index, level, rotate(lanes, 0U - turn)),
                  turn);
  };

  std::uint32_t alive = before.alive & rotate(band.lanes, turn);
  std::uint32_t reinforced = before.reinforced & alive;
  // Lanes that live on only if they are spared, and are not yet known to be.
  std::uint32_t exposed = sampler.redraw == Redraw::kSpared ? alive & ~reinforced : 0;
  if (redraws(sampler, Redraw::kReinforced) && node != band.anchor) {
    exposed = reinforced;
    if (sampler.scheme.size == 0) {
      reinforced = pick(Purpose::kReinforcement, band.reinforced, selected.reinforced, reinforced);
    } else if (load(sampler.scheme, shape.graph_of(place.column) * shape.nodes + node) >=
               band.reinforced) {
      reinforced = 0;
    }
    exposed ^= reinforced;
  }
  if (sampler.failure_ranks.size != 0) {
    alive ^=
        exposed ^ spared_by_attack(batch, sampler, place.column, band, node, first_lane, exposed);
  } else if (exposed != 0) {
    alive ^= exposed ^ pick(Purpose::kFailure, band.spared, selected.spared, exposed);
  }
  return {alive, reinforced};
}

KPERC_KERNEL void sample_kernel(Batch batch, Sampler sampler, SelectionArrays selected) {
  DrawsCache draws(batch);
  for_each_place(batch.shape, [&](Place place) {
    const NodeId node = original_node(batch, place);
    Fates before{~0U, ~0U};
    if (sampler.redraw != Redraw::kEverything) {
      KPERC_TRACE(curve_continued);
      before = {load(batch.alive, place.word), ~load(batch.mortal, place.word)};
    }
    Fates word;
    for (std::uint32_t band = 0; band < batch.shape.bands; ++band) {
      const Fates fates =
          sample_band(batch, sampler, selected, stream_of(batch, sampler.stream, place.column),
                      draws.at(place, band), band << batch.shape.band_shift, place, node, before);
      word = {word.alive | fates.alive, word.reinforced | fates.reinforced};
    }
    store(batch.alive, place.word, word.alive);
    store(batch.mortal, place.word, word.alive & ~word.reinforced);
  });
}

// What a node's draws say at a first point. Both purposes share the rare later blocks' loop.
KPERC_DEVICE Fates draw_fates(Stream stream, const BandDraws& band, NodeId node,
                              Comparison reinforced) {
  Comparison spared(band.spared, band.lanes);
  const auto take_usual = [&](Comparison& comparison, Purpose purpose) {
    for (std::uint32_t block = 0; block < Comparison::kUsualBlocks; ++block) {
      comparison.take(random_block(stream, purpose, node, band.index, block));
    }
  };
  // Together, they share their keys and their first rounds.
  if (reinforced.open != 0 && spared.open != 0) {
    take_usual(reinforced, Purpose::kReinforcement);
    take_usual(spared, Purpose::kFailure);
  } else if (reinforced.open != 0) {
    take_usual(reinforced, Purpose::kReinforcement);
  } else if (spared.open != 0) {
    take_usual(spared, Purpose::kFailure);
  }
  spared.open &= ~reinforced.below;

  Purpose purpose = reinforced.is_open() ? Purpose::kReinforcement : Purpose::kFailure;
  Comparison current = reinforced.is_open() ? reinforced : spared;
  for (std::uint32_t block = Comparison::kUsualBlocks; current.is_open();) {
    current.take(random_block(stream, purpose, node, band.index, block++));
    if (purpose == Purpose::kFailure || current.is_open()) continue;
    reinforced.below = current.below;
    current = spared;
    purpose = Purpose::kFailure;
    block = Comparison::kUsualBlocks;
  }
  return {current.below | reinforced.below, reinforced.below};
}

// The usual case: Bernoulli draws, one band and no earlier point. A thread's words stay in one
// column for a whole tile, so all that does not depend on the node is worked out once.
KPERC_WIDE_KERNEL void sample_afresh_kernel(Batch batch, Sampler sampler) {
  const Shape& shape = batch.shape;
  for (std::uint32_t word = thread_in_grid(); word < shape.words();) {
    Place place = place_of(shape, word);
    const BandDraws band = load(batch.draws, place.column);
    const Stream stream = stream_of(batch, sampler.stream, place.column);
    const std::uint32_t first_lane = lowest_bit(band.lanes) % kWordLanes;
    for (; place.node < shape.nodes; place.node += grid_threads() >> shape.width_shift) {
      const NodeId node = original_node(batch, place);
      const bool ranked = sampler.scheme.size != 0;
      Comparison reinforced(ranked ? 0 : band.reinforced, band.lanes);
      if (node == band.anchor ||
          (ranked && load(sampler.scheme, shape.graph_of(place.column) * shape.nodes + node) <
                         band.reinforced)) {
        reinforced.below = band.lanes;
        reinforced.open = 0;
      }
      const Fates fates = draw_fates(stream, band, node, reinforced);
      store(batch.alive, word, fates.alive >> first_lane);
      store(batch.mortal, word, (fates.alive & ~fates.reinforced) >> first_lane);
      word += grid_threads();
    }
  }
}

// The bands of a column share their realizations and this level, so one draw serves them all.
KPERC_WIDE_KERNEL void sample_others_kernel(Batch batch, Stream first) {
  const Shape& shape = batch.shape;
  for (std::uint32_t word = thread_in_grid(); word < shape.words();) {
    Place place = place_of(shape, word);
    const BandDraws band = load(batch.draws, place.column);
    const Stream stream = stream_of(batch, first, place.column);
    const std::uint32_t first_lane = lowest_bit(band.lanes) % kWordLanes;
    const std::uint32_t starts = shape.band_starts();
    for (; place.node < shape.nodes; place.node += grid_threads() >> shape.width_shift) {
      const NodeId node = original_node(batch, place);
      Comparison others(band.others, band.lanes);
      for (std::uint32_t block = 0; others.is_open(); ++block) {
        others.take(random_block(stream, Purpose::kOtherNeed, node, band.index, block));
      }
      store(batch.others, word, (others.below >> first_lane) * starts);
      word += grid_threads();
    }
  }
}

void sample_others(Device& device, const Batch& batch, const Sampler& sampler, Arena scratch) {
  if (sampler.exact) {
    select_exactly(device, batch, sampler.stream, Purpose::kOtherNeed,
                   SelectionArrays::carve(scratch, batch.shape), batch.others);
  } else {
    launch(device, "sample", {batch.shape.words()}, sample_others_kernel, batch, sampler.stream);
  }
}

}  // namespace

void sample(Device& device, const Batch& batch, const Sampler& sampler, Arena scratch) {
  if (batch.others.size != 0 && sampler.redraw == Redraw::kEverything)
    sample_others(device, batch, sampler, scratch);
  const bool attacked = sampler.failure_ranks.size != 0;
  if (!sampler.exact && !attacked && sampler.redraw == Redraw::kEverything &&
      batch.shape.bands == 1) {
    launch(device, "sample", {batch.shape.words()}, sample_afresh_kernel, batch, sampler);
    return;
  }
  SelectionArrays selected;
  if (sampler.exact && sampler.redraw != Redraw::kNothing) {
    selected = SelectionArrays::carve(scratch, batch.shape);
    if (redraws(sampler, Redraw::kReinforced) && sampler.scheme.size == 0) {
      select_exactly(device, batch, sampler.stream, Purpose::kReinforcement, selected,
                     selected.reinforced);
    }
    if (!attacked)
      select_exactly(device, batch, sampler.stream, Purpose::kFailure, selected, selected.spared);
  }
  launch(device, "sample", {batch.shape.words()}, sample_kernel, batch, sampler, selected);
}

}  // namespace kperc::gpu
