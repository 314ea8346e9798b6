#pragma once

#include "kernels/cuda/graph/links.cuh"
#include "kernels/cuda/runtime/warp.cuh"
#include "kernels/cuda/walk/descent_batch.hpp"

namespace kperc::gpu {

// Where one sample of a batch of descents finds its things.
struct Sample {
  KPERC_DEVICE Sample(const DescentBatch& whole, std::uint32_t number)
      : batch(whole),
        first(number * whole.graphs.nodes),
        list(number / whole.point_count),
        point_index(number - list * whole.point_count),
        graph(list / whole.realizations) {}

  [[nodiscard]] KPERC_DEVICE const Point& point() const {
    return batch.points.data[graph * batch.point_stride + point_index];
  }
  [[nodiscard]] KPERC_DEVICE Stream stream() const {
    return {batch.stream.seed, batch.stream.instance + graph};
  }
  [[nodiscard]] KPERC_DEVICE std::uint64_t realization() const {
    return batch.first_realization + list % batch.realizations;
  }
  // Of the batch's graphs, those before this one or the next.
  [[nodiscard]] KPERC_DEVICE std::uint32_t links_before(std::uint32_t next = 0) const {
    return load(batch.graphs.offsets, (graph + next) * batch.graphs.nodes) / 2;
  }
  [[nodiscard]] KPERC_DEVICE std::uint32_t top() const {
    return batch.cuts_links ? links_before(1) - links_before() : batch.graphs.nodes;
  }
  // The links of a state are those below this, which is ~0 if the batch always has them all.
  [[nodiscard]] KPERC_DEVICE std::uint32_t link_limit(std::uint32_t state) const {
    if (batch.cuts_links) return state;
    return batch.graphs.link_ids.size != 0 && point().links < batch.graphs.links ? point().links
                                                                                 : ~0U;
  }
  // `rows` are the batch's, or those of a layer.
  [[nodiscard]] KPERC_DEVICE Links links(const Adjacency& rows, NodeId node,
                                         std::uint32_t limit) const {
    const Links all = links_of(rows, graph, node);
    return limit == ~0U ? all : links_below(rows, all, limit);
  }
  [[nodiscard]] KPERC_DEVICE NodeId original(NodeId node) const {
    return load(batch.graphs.original, graph * batch.graphs.nodes + node);
  }
  [[nodiscard]] KPERC_DEVICE NodeId node_of_rank(std::uint32_t rank) const {
    return load(batch.order, list * batch.graphs.nodes + rank);
  }
  KPERC_DEVICE void count_drop(std::uint32_t size) const {
    if (batch.drops.size != 0)
      atomic_add(batch.drops, point_index * (std::uint64_t{batch.graphs.nodes} + 1) + size, 1);
  }

  const DescentBatch& batch;
  // Its first item.
  std::uint32_t first;
  // Its graph and realization together.
  std::uint32_t list;
  std::uint32_t point_index;
  std::uint32_t graph;
};

}  // namespace kperc::gpu
