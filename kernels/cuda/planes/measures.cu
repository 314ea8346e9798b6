#include "kernels/cuda/planes/measures.hpp"
#include "kernels/cuda/planes/pruning.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// The corona is what would go first if every node needed one neighbour more.
struct FindCorona : LiveNeighbours<true> {
  static constexpr Counting kCounting = Counting::kEnough;
  static constexpr bool kChangesCounted = false;
  Words corona;

  template <class Bits>
  [[nodiscard]] KPERC_DEVICE Need<Bits> needed(Place place, std::uint32_t layer,
                                               std::uint32_t degree) const {
    const Need<Bits> need = need_at<Bits>(batch, place, layer, degree);
    return {need.fixed + 1, need.other_k + 1, need.others};
  }
  template <class Bits>
  KPERC_DEVICE Bits settle(Place place, Bits lanes, Bits met) const {
    return *bits_at<Bits>(corona, place.word) = lanes ^ met;
  }
};

KPERC_PRUNE_KERNEL(true) void count_corona_kernel(Batch batch, Words corona) {
  Rounds rounds(batch.control);
  if (sweep(batch, FindCorona{{batch}, corona}, rounds) == 0) return;
  tally_lanes(batch.shape, batch.tally(kCorona), [&](Place at) { return load(corona, at.word); });
}

KPERC_KERNEL void count_by_node_kernel(Batch batch, Words bits, NodeCount which, Words counts) {
  const Shape& shape = batch.shape;
  for_each_warp_index(shape.words(), [&](std::uint32_t word) {
    std::uint32_t lanes = word < shape.words() ? count_bits(load(bits, word)) : 0;
    for (std::uint32_t distance = 1; distance < shape.width(); distance *= 2) {
      lanes += shuffle(lanes, thread_in_warp() ^ distance);
    }
    if (lanes == 0 || word % shape.width() != 0) return;
    const Place place = place_of(shape, word);
    const Wide node = shape.graph_of(place.column) * shape.nodes + original_node(batch, place);
    atomic_add(counts, node * kNodeCounts + which, lanes);
  });
}

KPERC_KERNEL void list_cores_kernel(Batch batch, Array<CoreBits> cores) {
  for_each_place(batch.shape, [&](Place place) {
    const std::uint32_t shift = lowest_bit(batch.draws.data[place.column].lanes) % kWordLanes;
    const std::uint32_t mortal = load(batch.mortal, place.word);
    const std::uint32_t others = batch.others.size == 0 ? 0 : load(batch.others, place.word);
    cores.data[place.column * batch.shape.nodes + original_node(batch, place)] = {
        load(batch.alive, place.word) << shift, mortal << shift, (mortal & others) << shift};
  });
}

}  // namespace

void count_corona(Device& device, const Batch& batch, Arena scratch) {
  Batch needier = batch;
  needier.top_k = std::max(batch.top_k, batch.top_k + 1);
  launch(device, "count", {.threads = batch.shape.threads(), .cooperative = true},
         count_corona_kernel, needier, scratch.take(batch.shape.words()));
}

void count_by_node(Device& device, const Batch& batch, Words bits, NodeCount which, Words counts) {
  launch(device, "count", {batch.shape.words()}, count_by_node_kernel, batch, bits, which, counts);
}

void list_cores(Device& device, const Batch& batch, Array<CoreBits> cores) {
  launch(device, "count", {batch.shape.words()}, list_cores_kernel, batch, cores);
}

}  // namespace kperc::gpu
