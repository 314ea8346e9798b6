// Rounds over planes that hold a byte for each node and lane: a step of a curve.
#pragma once

#include <cstdint>

#include "kernels/cpu/layout.hpp"

namespace kperc::cpu {

// A node's steps are one cache line.
inline constexpr std::size_t kStepLanes = 64;
inline constexpr std::uint32_t kMostStepNeighbours = 16;

struct StepRound {
  Rows rows;
  std::size_t nodes = 0;
  std::uint8_t* steps = nullptr;
  const std::uint8_t* bounds = nullptr;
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

// Raises each step to the k-th smallest among the neighbours, but not beyond its bound.
RoundWork raise_steps(const StepRound& round, std::uint32_t k);

// Lowers each step to the smallest among the neighbours, but not below its bound.
RoundWork lower_steps(const StepRound& round);

// A bit for each of a node's lanes whose step is below the lane's limit.
void find_steps_below(const std::uint8_t* steps, std::size_t nodes, const std::uint8_t* limits,
                      std::uint64_t* lanes);

}  // namespace kperc::cpu
