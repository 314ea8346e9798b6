// One setting of the model's parameters, in integers alone, so that all backends agree to the last
// node.
#pragma once

#include <cmath>
#include <compare>
#include <cstdint>

#include "kernels/model/stream.hpp"
#include "src/base/graph.hpp"

namespace kperc {

// How a `Point`'s levels pick nodes at random. Under both rules a higher level picks a superset.
enum class Sampling {
  // A node is picked when its draw is below the level, which is at most `kCertain`.
  kBernoulli,
  // The level counts nodes: those with the smallest (draw, node) pairs are picked.
  kExact,
};

// The Bernoulli level of a probability.
inline std::uint64_t threshold_of(double probability) {
  return static_cast<std::uint64_t>(std::llround(std::ldexp(probability, 32)));
}

inline constexpr std::uint64_t kAllLinks = ~std::uint64_t{0};
inline constexpr std::uint32_t kSameInEveryLayer = 0xffffffffU;

struct Point {
  // The live neighbours that an ordinary node needs; needs.hpp has the whole rule.
  std::uint32_t k = 0;
  // The levels of `Purpose::kFailure` and `Purpose::kReinforcement`.
  std::uint64_t spared = kCertain;
  std::uint64_t reinforced = 0;
  // Only the first `links` links of the graph exist.
  std::uint64_t links = kAllLinks;
  // One more reinforced node, which is how a search scores its candidates.
  NodeId anchor = kNoNode;
  // The nodes that the level `others` of `Purpose::kOtherNeed` picks need `other_k`.
  std::uint32_t other_k = 0;
  std::uint64_t others = 0;
  // Of its degree, out of `kWholeShare`.
  std::uint64_t share = 0;
  // Where a K for each layer starts in `Needs::by_layer`.
  std::uint32_t layer_ks = kSameInEveryLayer;

  friend auto operator<=>(const Point&, const Point&) = default;
};

// The levels along which a core can only grow.
enum class Axis { kSpared, kReinforced, kLinks };

inline std::uint64_t& level_along(Point& point, Axis axis) {
  if (axis == Axis::kSpared) return point.spared;
  return axis == Axis::kReinforced ? point.reinforced : point.links;
}

inline std::uint64_t level_along(const Point& point, Axis axis) {
  Point copy = point;
  return level_along(copy, axis);
}

}  // namespace kperc
