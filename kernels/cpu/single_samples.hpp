// Jobs that the threads share one realization at a time, each with a `LinkWalk` of its own.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/cpu/link_walk.hpp"
#include "kernels/cpu/node_steps.hpp"

namespace kperc::cpu {

struct SampleSpace {
  NodeSteps draws;
  LinkWalk walk;
  GrowingBuffer<std::uint32_t> joins;
  GrowingBuffer<std::uint32_t> reinforced;
  std::vector<std::uint32_t> link_counts;
};

// As `Backend::run_instances`, for the points of `curves` alone, on a thread for each space.
void walk_curves(std::span<SampleSpace> spaces, const Instances& instances, const Job& job,
                 std::span<const Curve> curves, std::span<Sizes> sizes);

// As `Backend::descend`.
void walk_descents(std::span<SampleSpace> spaces, const Instances& instances, const Job& job,
                   Axis axis, std::span<Descent> found);

}  // namespace kperc::cpu
