// How often each node is in the core and in the giant. A second flood marks the giants, starting in
// the winning component of each lane whose first flood took no more than half of the core.
#include "kernels/cuda/label/label.hpp"
#include "kernels/cuda/planes/place.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

KPERC_DEVICE bool is_contested(const Batch& batch, std::uint32_t lane) {
  return load(batch.tally(kFlooded), lane) <= load(batch.tally(kCore), lane) / 2;
}

KPERC_KERNEL void mark_contests_kernel(Batch batch, LabelArrays arrays, Words renumbered) {
  for_each_column(batch.shape, [&](std::uint32_t column, std::uint32_t lane) {
    const std::uint32_t lanes = ballot(is_contested(batch, lane));
    if (thread_in_warp() == 0) store(arrays.unsettled, column, lanes);
  });
  for_each_index(batch.shape.nodes,
                 [&](NodeId node) { store(renumbered, load(batch.graph.original, node), node); });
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
  for_each_index(batch.shape.lanes(), [&](std::uint32_t lane) {
    const Wide key = is_contested(batch, lane) ? load(arrays.winners, lane) : 0;
    store(pivots, lane, key == 0 ? kNoNode : load(renumbered, ~static_cast<std::uint32_t>(key)));
  });
}

KPERC_KERNEL void count_by_node_kernel(Batch batch, Words reached, Words counts) {
  const Shape& shape = batch.shape;
  for_each_warp_index(shape.words(), [&](std::uint32_t word) {
    const bool inside = word < shape.words();
    // A row has at most 1024 lanes, so both of its counts fit one word.
    std::uint32_t both =
        inside ? count_bits(load(batch.alive, word)) << 16 | count_bits(load(reached, word)) : 0;
    for (std::uint32_t distance = 1; distance < shape.width(); distance *= 2) {
      both += shuffle(both, thread_in_warp() ^ distance);
    }
    if (both == 0 || word % shape.width() != 0) return;
    const std::uint64_t node = original_node(batch, place_of(shape, word));
    atomic_add(counts, 2 * node, both >> 16);
    atomic_add(counts, 2 * node + 1, both & 0xffffU);
  });
}

}  // namespace

void count_by_node(Device& device, const Batch& batch, const LabelArrays& arrays, Words counts) {
  const Shape& shape = batch.shape;
  // Labelling is over, and a job with counts wants no second component.
  const Words renumbered = arrays.per_word;
  const Words pivots = batch.tally(kSecondLargest);
  launch(device, "count", {shape.lanes() + shape.nodes}, mark_contests_kernel, batch, arrays,
         renumbered);
  launch(device, "count", {shape.words()}, offer_the_rest_kernel, batch, arrays);
  launch(device, "count", {shape.lanes()}, choose_winners_kernel, batch, arrays, renumbered,
         pivots);
  flood(device, batch, arrays, pivots);
  launch(device, "count", {shape.words()}, count_by_node_kernel, batch, arrays.reached, counts);
}

}  // namespace kperc::gpu
