// What a backend returns: integers, which are the same on every backend. Whatever `Job::measures`
// does not ask for is empty or zero.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/model/job.hpp"

namespace kperc {

// Node counts of one realization: the core and its two largest components.
struct Sizes {
  std::uint32_t core = 0;
  std::uint32_t giant = 0;
  std::uint32_t second = 0;

  friend bool operator==(const Sizes&, const Sizes&) = default;
};

struct Details {
  // The synchronous rounds of pruning that removed a node.
  std::uint32_t duration = 0;
  // The ordinary nodes of the core that in some layer have just the live neighbours they need.
  std::uint32_t corona = 0;
  // The squared sizes of all components but the giant, summed.
  std::uint64_t squares = 0;

  friend bool operator==(const Details&, const Details&) = default;
};

// What one synchronous round took, summed over realizations. Round 0 is the failure itself.
struct RoundLosses {
  // The fall of the number of live nodes, and of its square.
  __uint128_t nodes = 0;
  __uint128_t squares = 0;
  // The realizations that lost a node.
  std::uint64_t running = 0;

  void add(std::uint64_t before, std::uint64_t after) {
    nodes += before - after;
    squares += before * before - after * after;
    running += before > after ? 1 : 0;
  }
  friend bool operator==(const RoundLosses&, const RoundLosses&) = default;
};

// In how many realizations a node was each of these.
struct NodeCounts {
  std::uint32_t in_core = 0;
  // Of equally large components, the giant is the one that holds the lowest node.
  std::uint32_t in_giant = 0;
  // Spared or reinforced.
  std::uint32_t standing = 0;

  friend bool operator==(const NodeCounts&, const NodeCounts&) = default;
};

// A node in 32 realizations: bit r % 32 for realization r, and zero outside the job's range.
struct CoreBits {
  std::uint32_t in_core = 0;
  // In the core and not reinforced.
  std::uint32_t ordinary = 0;
  // Ordinary, and picked to need `Point::other_k`.
  std::uint32_t other = 0;

  friend bool operator==(const CoreBits&, const CoreBits&) = default;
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

// A row is one point on one instance: instance * points + point.
struct Results {
  // By row and realization.
  std::vector<Sizes> sizes;
  std::vector<Details> details;
  std::vector<Descent> descents;
  // By row and round, from round 0 to the last in which any realization lost a node.
  std::vector<std::vector<RoundLosses>> cascades;
  // By row and node.
  std::vector<NodeCounts> node_counts;
  // By row, word of `Job::words` and node.
  std::vector<CoreBits> cores;
  // How often one removal of a descent cost the core so many nodes, on all instances together: by
  // point and size, from 0 to N. Size 0 is not counted.
  std::vector<std::uint64_t> drops;

  // Zeros, as many as the job has results. Each cascade has its round 0.
  void reset(const Job& job);

  friend bool operator==(const Results&, const Results&) = default;
};

}  // namespace kperc
