// Rounds over planes that hold a byte for each node and lane: a step of a curve.
#pragma once

#include <cstdint>

#include "kernels/cpu/rule.hpp"

namespace kperc::cpu {

// A node's steps are one cache line.
inline constexpr std::size_t kStepLanes = 64;

struct StepRound {
  Rows rows;
  std::size_t nodes = 0;
  const std::uint8_t* steps = nullptr;
  // Where the new steps go, which may be the same plane.
  std::uint8_t* moved = nullptr;
  const std::uint8_t* bounds = nullptr;
  // If given, beside the targets of the rows: a neighbour counts from this step at the earliest.
  const std::uint8_t* arc_steps = nullptr;
  // For raising. The nodes that need `Rule::other_k` are zero in `others`.
  Rule rule;
  const std::uint8_t* others = nullptr;
  // Null to visit every node. Otherwise only the nodes flagged here are visited, and a change flags
  // the neighbours that it may change in turn.
  std::uint8_t* awake = nullptr;
  bool hubs_first = true;
};

struct RoundWork {
  std::uint64_t visited = 0;
  std::uint64_t changed = 0;
  std::uint64_t links = 0;
};

// Raises each step to the first at which the node has the neighbours that it needs, but not beyond
// its bound.
RoundWork raise_steps(const StepRound& round);

// Lowers each step to the smallest among the neighbours, but not below its bound.
RoundWork lower_steps(const StepRound& round);

// A bit for each of a node's lanes whose step is below the lane's limit.
void find_steps_below(const std::uint8_t* steps, std::size_t nodes, const std::uint8_t* limits,
                      std::uint64_t* lanes);

}  // namespace kperc::cpu
