// What an ordinary node needs. It stays in the core while, in every layer, it has that many live
// neighbours. A node that `Point::others` picks needs `Point::other_k`; all others have their fixed
// need, which is the same in every realization.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/point.hpp"

namespace kperc {

inline constexpr std::uint32_t kUnlisted = 0xffffffffU;
// A share has 18 decimals, so that 0.07 of 100 is 7.
inline constexpr std::uint64_t kWholeShare = 1'000'000'000'000'000'000;

// The tables that a job's points share.
struct Needs {
  // Empty, or for each node a K of its own or `kUnlisted`.
  std::span<const std::uint32_t> by_node;
  // See `Point::layer_ks`.
  std::span<const std::uint32_t> by_layer;

  [[nodiscard]] std::uint32_t k_in(std::uint32_t layer, const Point& point) const {
    return point.layer_ks == kSameInEveryLayer ? point.k : by_layer[point.layer_ks + layer];
  }
};

// `k` and `degree` are those of one layer, the degree before any node fails.
KPERC_HOST_DEVICE std::uint32_t fixed_need(std::uint32_t k, std::uint32_t listed,
                                           std::uint64_t share, std::uint32_t degree) {
  // In two halves of nine digits, which keeps the products within 64 bits.
  constexpr std::uint64_t kHalf = 1'000'000'000;
  const std::uint64_t low = (share % kHalf * degree + kHalf - 1) / kHalf;
  const auto part = static_cast<std::uint32_t>((share / kHalf * degree + low + kHalf - 1) / kHalf);
  const std::uint32_t least = listed == kUnlisted ? k : listed;
  return part > least ? part : least;
}

// The share that a number from 0 to 1 is printed as.
std::uint64_t share_level(double share);

// By node and layer, among the first `links` links.
std::vector<std::uint32_t> degrees_by_layer(const Graph& graph, std::uint64_t links);

// By node and layer.
std::vector<std::uint32_t> fixed_needs(const Needs& needs, const Point& point, const Graph& graph);

}  // namespace kperc
