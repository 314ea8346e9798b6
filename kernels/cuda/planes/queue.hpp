// The two ways to queue a job on the GPU.
#pragma once

#include <span>

#include "kernels/cuda/planes/workspace.hpp"
#include "kernels/cuda/runtime/pipeline.hpp"

namespace kperc::gpu {

// What a backend keeps from job to job.
struct Resources {
  Device& device;
  const PruneKernel& kernel;
  Workspace& workspace;
  Pipeline& pipeline;
  unsigned threads;
};

// One job on each of `count` graphs, whose instances and sizes follow each other.
struct Work {
  const Job& job;
  const Adjacency& graphs;
  std::uint32_t count;
  std::span<Sizes> sizes;

  [[nodiscard]] Sizes* sizes_of(std::uint32_t graph, std::size_t point,
                                std::uint64_t realization) const {
    return &sizes[(graph * job.points.size() + point) * job.realizations + realization -
                  job.first_realization];
  }
};

// How many columns keep the GPU busy on a graph of this size, in whole tiles.
std::uint32_t busy_columns(const Device& device, NodeId nodes);

// With a byte for each node, curve and realization. Returns false, having queued nothing, if the
// job is better done the other way or does not fit.
bool queue_curves(const Resources& resources, const Work& work);

// With a bit for each node, point and realization.
void queue_points(const Resources& resources, const Work& work);

}  // namespace kperc::gpu
