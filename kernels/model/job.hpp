// What a backend is asked to compute, in integers alone, so that all agree to the last node.
#pragma once

#include <atomic>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "kernels/model/stream.hpp"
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

// Writes a rank for every node in one realization: each of 0 to N - 1 once. Any thread may call it.
using FailureRanks = std::function<void(std::uint64_t realization, std::span<std::uint32_t> ranks)>;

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
  // Null for random failure. Otherwise, under either sampling, a node is spared when its rank is
  // below `Point::spared`.
  const FailureRanks* failure_ranks = nullptr;
  // Empty, or counters to add to. `run`, given one point and no `second`, counts at 2v the
  // realizations with node v in the core, and at 2v + 1 those with it in the giant: of equally
  // large components, the one that holds the lowest node. `descend` counts the drops of the core by
  // point and size, from 0 to N.
  std::span<std::uint64_t> counts;
};

// One column of Walker's alias method: a word below `own_share` keeps the column's own node.
struct AliasColumn {
  std::uint32_t own_share;
  std::uint32_t alias;
};

// Graphs whose links are the first distinct pairs of different nodes among those drawn from the
// words of `Purpose::kLinks`, as docs/graphs.md defines er and static.
struct PairModel {
  std::uint64_t links = 0;
  // Empty when all nodes are equally likely.
  std::span<const AliasColumn> columns;
};

// Graphs of one size, numbered from `Job::stream.instance`.
struct Instances {
  std::uint32_t count = 1;
  NodeId nodes = 0;
  // About how many each has.
  std::uint64_t links = 0;
  // Any thread may call it.
  std::function<std::shared_ptr<const Graph>(std::uint32_t instance)> graph;
  // If given, a backend may draw the same graphs by itself.
  std::optional<PairModel> pairs;
};

// Node counts of one realization: the core and its two largest components.
struct Sizes {
  std::uint32_t core = 0;
  std::uint32_t giant = 0;
  std::uint32_t second = 0;

  friend bool operator==(const Sizes&, const Sizes&) = default;
};

// What one realization shows when its nodes fail one at a time, from the highest (draw, node) pair
// or failure rank down, or when its links go one at a time from the last. A removal is named by the
// node's draw or rank, or by the links there were before it. Of equal extremes the first counts.
struct Descent {
  // The largest drop of the giant, and the synchronous rounds that pruned a node after it.
  std::uint32_t at = 0;
  std::uint32_t jump = 0;
  std::uint32_t duration = 0;
  // The largest second component that a removal leaves.
  std::uint32_t peak_at = 0;
  std::uint32_t peak = 0;
  // The giant, summed over all the states, and over the first and the last alone.
  std::uint64_t giant_sum = 0;
  std::uint64_t giant_ends = 0;

  friend bool operator==(const Descent&, const Descent&) = default;
};

// The Bernoulli level of a probability.
inline std::uint64_t threshold_of(double probability) {
  return static_cast<std::uint64_t>(std::llround(std::ldexp(probability, 32)));
}

}  // namespace kperc
