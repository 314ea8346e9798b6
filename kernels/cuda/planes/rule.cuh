// What an ordinary node needs, as kernels/model/needs.hpp defines it. Every kernel asks here.
#pragma once

#include "kernels/cuda/graph/links.cuh"
#include "kernels/cuda/planes/batch.hpp"
#include "kernels/cuda/planes/quad.cuh"

// A kernel that serves every need may have 128 registers.
#define KPERC_PRUNE_KERNEL(general) \
  __global__ __launch_bounds__(kBlockThreads, (general) ? 2 : kResidentBlocks - 1)

namespace kperc::gpu {

// In one layer, and in each lane of `Bits`.
template <class Bits = std::uint32_t>
struct Need {
  std::uint32_t fixed = 0;
  std::uint32_t other_k = 0;
  // The lanes that need `other_k`.
  Bits others{};

  [[nodiscard]] KPERC_DEVICE Bits choose(Bits if_fixed, Bits if_other) const {
    return if_fixed ^ (others & (if_fixed ^ if_other));
  }
  [[nodiscard]] KPERC_DEVICE std::uint32_t in_lane(std::uint32_t lane) const {
    return (others >> lane & 1U) != 0 ? other_k : fixed;
  }
};

// `degree` is that of the node in the layer, among the links that exist.
KPERC_DEVICE std::uint32_t fixed_need_of(const Layered& model, std::uint32_t k,
                                         const FinerNeeds& finer, std::uint32_t graph, NodeId node,
                                         std::uint32_t layer, std::uint32_t degree) {
  if (finer.layer_ks != kSameInEveryLayer) k = load(model.by_layer, finer.layer_ks + layer);
  const std::uint32_t listed =
      model.by_node.size == 0
          ? kUnlisted
          : load(model.by_node, load(model.rows.original, graph * model.rows.nodes + node));
  return finer.share == 0 ? fixed_need(k, listed, 0, 0)
                          : fixed_need(k, listed, finer.share, degree);
}

// A node's entries of `model.rows`.
KPERC_DEVICE Links links_in_layer(const Layered& model, std::uint32_t graph, NodeId node,
                                  std::uint32_t layer) {
  return links_of(model.rows, graph, layer * model.stride + node);
}

}  // namespace kperc::gpu
