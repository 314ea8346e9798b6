// The two ways to queue a job on the GPU.
#pragma once

#include <span>

#include "kernels/cuda/graph/work.hpp"
#include "kernels/cuda/planes/workspace.hpp"
#include "kernels/cuda/runtime/pipeline.hpp"
#include "kernels/method.hpp"

namespace kperc::gpu {

// What a backend keeps from job to job.
struct Resources {
  Device& device;
  const PruneKernel& kernel;
  Workspace& workspace;
  Pipeline& pipeline;
};

// How many columns keep the GPU busy on a graph of this size, in whole tiles.
std::uint32_t busy_columns(const Device& device, NodeId nodes);

// With a bit for each node, point and realization.
inline constexpr Traits kPointTraits = trait::kExactSampling | trait::kScheme | trait::kAttack |
                                       trait::kAnchor | trait::kFewerLinks | trait::kOwnLinks |
                                       trait::kSecond | trait::kNodeCounts;
double points_cost(const Resources& resources, const Job& job);
void queue_points(const Resources& resources, const Work& work);

// With a byte for each node, curve and realization. If it throws `OutOfDeviceMemory`, the job goes
// point by point.
inline constexpr Traits kCurveTraits = trait::kScheme | trait::kAnchor | trait::kFewerLinks;
double curves_cost(const Resources& resources, const Job& job);
void queue_curves(const Resources& resources, const Work& work);

}  // namespace kperc::gpu
