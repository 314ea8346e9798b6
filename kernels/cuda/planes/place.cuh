// Finding words and their neighbours in a batch.
#pragma once

#include "kernels/cuda/graph/links.cuh"
#include "kernels/cuda/planes/rule.cuh"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {

struct Place {
  std::uint32_t word = 0;
  std::uint32_t node = 0;
  std::uint32_t column = 0;
};

KPERC_DEVICE Place place_of(const Shape& shape, std::uint32_t node, std::uint32_t column) {
  const std::uint32_t row = (column >> shape.width_shift) * shape.nodes + node;
  return {row << shape.width_shift | (column & (shape.width() - 1)), node, column};
}

KPERC_DEVICE Place place_of(const Shape& shape, std::uint32_t word) {
  const std::uint32_t row = word >> shape.width_shift;
  const std::uint32_t tile = row / shape.nodes;
  return {word, row - tile * shape.nodes, tile << shape.width_shift | (word & (shape.width() - 1))};
}

// Another node's word in the same column.
KPERC_DEVICE Place beside(const Shape& shape, Place place, std::uint32_t node) {
  return {place.word + ((node - place.node) << shape.width_shift), node, place.column};
}

template <class Visit>
KPERC_DEVICE void for_each_place(const Shape& shape, Visit visit) {
  for_each_index(shape.words(), [&](std::uint32_t word) { visit(place_of(shape, word)); });
}

// A thread's words stay in one column for a whole tile, so a column of one band is loaded just
// once.
class DrawsCache {
 public:
  KPERC_DEVICE explicit DrawsCache(const Batch& batch) : batch_(batch) {}

  KPERC_DEVICE const BandDraws& at(Place place, std::uint32_t band) {
    const std::uint32_t entry = batch_.shape.entry(place.column, band);
    if (entry != entry_) draws_ = load(batch_.draws, entry);
    entry_ = entry;
    return draws_;
  }

 private:
  const Batch& batch_;
  std::uint32_t entry_ = ~0U;
  BandDraws draws_;
};

// Those of the lane's band, or idle ones if the lane holds no realization.
KPERC_DEVICE BandDraws draws_of_lane(const Batch& batch, std::uint32_t column, std::uint32_t lane) {
  const std::uint32_t band = lane >> batch.shape.band_shift;
  if (band >= batch.shape.bands) return {};
  const BandDraws draws = load(batch.draws, batch.shape.entry(column, band));
  if (lane - (band << batch.shape.band_shift) >= count_bits(draws.lanes)) return {};
  return draws;
}

// Gives each column to one whole warp, whose threads stand for its lanes.
template <class Visit>
KPERC_DEVICE void for_each_column(const Shape& shape, Visit visit) {
  for (std::uint32_t column = warp_in_grid(); column < shape.columns(); column += grid_warps()) {
    visit(column, column * kWordLanes + thread_in_warp());
  }
}

template <bool kByLayer>
KPERC_DEVICE const Adjacency& rows_of(const Batch& batch) {
  return kByLayer ? batch.layered.rows : batch.graph;
}

// Entries of `rows_of`, and only those that exist in some lane of the place's column.
template <bool kByLayer = false>
KPERC_DEVICE Links links_of(const Batch& batch, Place place, std::uint32_t layer = 0) {
  const std::uint32_t graph = batch.shape.graph_of(place.column);
  const Links all = kByLayer ? links_in_layer(batch.layered, graph, place.node, layer)
                             : links_of(batch.graph, graph, place.node);
  if (!batch.thinned) return all;
  return links_below(rows_of<kByLayer>(batch), all, batch.rules.data[place.column].links);
}

template <class Bits>
KPERC_DEVICE Need<Bits> need_at(const Batch& batch, Place place, std::uint32_t layer,
                                std::uint32_t degree) {
  const FinerNeeds finer = load(batch.finer, place.column);
  return {fixed_need_of(batch.layered, batch.rules.data[place.column].k, finer,
                        batch.shape.graph_of(place.column), place.node, layer, degree),
          finer.other_k,
          batch.others.size == 0 ? Bits{} : *bits_at<Bits>(batch.others, place.word)};
}

// The node's number in its `Graph`.
KPERC_DEVICE NodeId original_node(const Batch& batch, Place place) {
  return load(batch.graph.original,
              batch.shape.graph_of(place.column) * batch.shape.nodes + place.node);
}

// `first` is the stream of the batch's first graph.
KPERC_DEVICE Stream stream_of(const Batch& batch, Stream first, std::uint32_t column) {
  return {first.seed, first.instance + batch.shape.graph_of(column)};
}

// The lanes in which one of `links_of(place)` exists.
template <bool kByLayer = false>
KPERC_DEVICE std::uint32_t lanes_with_link(const Batch& batch, Place place, std::uint32_t entry) {
  if (!batch.thinned_by_band) return ~0U;
  KPERC_TRACE(link_in_some_bands);
  const std::uint32_t link = load(rows_of<kByLayer>(batch).link_ids, entry);
  std::uint32_t last = 0;
  for (std::uint32_t step = batch.shape.bands / 2; step > 0; step /= 2) {
    if (link < load(batch.rules, batch.shape.entry(place.column, last + step)).links) last += step;
  }
  return low_bits((last + 1) << batch.shape.band_shift);
}

}  // namespace kperc::gpu
