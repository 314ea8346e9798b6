// Finding a node's links.
#pragma once

#include "kernels/cuda/graph/device_graph.hpp"
#include "kernels/cuda/runtime/vocabulary.cuh"

namespace kperc::gpu {

// A node's entries in `Adjacency::targets`.
struct Links {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

KPERC_DEVICE Links links_of(const Adjacency& graphs, std::uint32_t graph, NodeId node) {
  const ConstantWords row = graphs.offsets.slice(graph * graphs.nodes + node, 2);
  const std::uint32_t first = load(row, 0);
  return {first, load(row, 1) - first};
}

// Those that are among the first `limit` links of their graph.
KPERC_DEVICE Links links_below(const Adjacency& graphs, Links links, std::uint32_t limit) {
  for (std::uint32_t low = 0; low < links.count;) {
    const std::uint32_t middle = low + (links.count - low) / 2;
    if (load(graphs.link_ids, links.first + middle) < limit) {
      low = middle + 1;
    } else {
      links.count = middle;
    }
  }
  return links;
}

}  // namespace kperc::gpu
