// Finds a node of each lane's giant, from which a second flood can mark it.
#include "kernels/cuda/label/label.hpp"
#include "kernels/cuda/planes/place.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

KPERC_KERNEL void mark_contests_kernel(Batch batch, LabelArrays arrays, bool everywhere,
                                       Words renumbered) {
  for_each_column(batch.shape, [&](std::uint32_t column, std::uint32_t lane) {
    const std::uint32_t lanes = ballot(everywhere || load(batch.tally(kFlooded), lane) <=
                                                         load(batch.tally(kCore), lane) / 2);
    if (thread_in_warp() == 0) store(arrays.unsettled, column, lanes);
  });
  const NodeId nodes = batch.shape.nodes;
  for_each_index(batch.shape.graphs * nodes, [&](std::uint32_t row) {
    store(renumbered, row - row % nodes + load(batch.graph.original, row), row % nodes);
  });
}

// The forest has offered its components, but neither the flooded one nor single nodes. Any node may
// be offered as single, since its own component then has a higher key.
KPERC_KERNEL void offer_the_rest_kernel(Batch batch, LabelArrays arrays) {
  for_each_place(batch.shape, [&](Place place) {
    const std::uint32_t reached = load(arrays.reached, place.word);
    for_each_bit(load(batch.alive, place.word) & load(arrays.unsettled, place.column),
                 [&](std::uint32_t bit) {
                   const std::uint32_t lane = place.column * kWordLanes + bit;
                   const std::uint32_t size =
                       has_bit(reached, bit) ? load(batch.tally(kFlooded), lane) : 1;
                   raise_to(arrays.winners, lane, component_key(size, original_node(batch, place)));
                 });
  });
}

KPERC_KERNEL void choose_winners_kernel(Batch batch, LabelArrays arrays, Words renumbered,
                                        Words pivots) {
  for_each_column(batch.shape, [&](std::uint32_t column, std::uint32_t lane) {
    const Wide key =
        has_bit(load(arrays.unsettled, column), thread_in_warp()) ? load(arrays.winners, lane) : 0;
    const std::uint32_t first = batch.shape.graph_of(column) * batch.shape.nodes;
    store(pivots, lane,
          key == 0 ? kNoNode : load(renumbered, first + ~static_cast<std::uint32_t>(key)));
  });
}

}  // namespace

void find_giants(Device& device, const Batch& batch, const LabelArrays& arrays, bool everywhere,
                 Words pivots) {
  const Shape& shape = batch.shape;
  // Labelling is over.
  const Words renumbered = arrays.per_word;
  launch(device, "count", {shape.lanes() + shape.nodes}, mark_contests_kernel, batch, arrays,
         everywhere, renumbered);
  launch(device, "count", {shape.words()}, offer_the_rest_kernel, batch, arrays);
  launch(device, "count", {shape.lanes()}, choose_winners_kernel, batch, arrays, renumbered,
         pivots);
}

}  // namespace kperc::gpu
