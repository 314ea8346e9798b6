// What a backend is asked to compute, in integers alone, so that all agree to the last node.
#pragma once

#include <atomic>
#include <cmath>
#include <cstdint>
#include <span>

#include "kernels/common/stream.hpp"
#include "src/base/graph.hpp"

namespace kperc {

// How a `Point`'s two levels pick nodes. Under every rule a higher level picks a superset.
enum class Sampling {
  // A node is picked when its draw is below the level, which is at most `kCertain`.
  kBernoulli,
  // The level counts nodes: those with the smallest (draw, node) pairs are picked.
  kExact,
};

inline constexpr std::uint64_t kAllLinks = ~std::uint64_t{0};

struct Point {
  std::uint32_t k = 0;
  std::uint64_t spared = kCertain;
  std::uint64_t reinforced = 0;
  // Only the first `links` links of the graph exist.
  std::uint64_t links = kAllLinks;
  // One more reinforced node, which is how a search scores its candidates.
  NodeId anchor = kNoNode;

  friend bool operator==(const Point&, const Point&) = default;
};

struct Job {
  Stream stream;
  // In any order; repeats are allowed.
  std::span<const Point> points;
  // Any range below `kMaxRealizations`; one that starts on a batch boundary is fastest.
  std::uint64_t first_realization = 0;
  std::uint32_t realizations = 0;
  Sampling sampling = Sampling::kBernoulli;
  // Empty for random reinforcement. Otherwise a rank for every node, and under either sampling a
  // node is reinforced in all realizations when its rank is below `Point::reinforced`.
  std::span<const std::uint32_t> reinforcement_rank;
  // Whether to find `Sizes::second`; it is zero otherwise.
  bool second = false;
  // When it turns true, the backend soon throws `Interrupted`.
  const std::atomic<bool>* stop = nullptr;
};

// Node counts of one realization: the core and its two largest components.
struct Sizes {
  std::uint32_t core = 0;
  std::uint32_t giant = 0;
  std::uint32_t second = 0;

  friend bool operator==(const Sizes&, const Sizes&) = default;
};

// The Bernoulli level of a probability.
inline std::uint64_t threshold_of(double probability) {
  return static_cast<std::uint64_t>(std::llround(std::ldexp(probability, 32)));
}

}  // namespace kperc
