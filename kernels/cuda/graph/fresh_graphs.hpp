// Puts several instances on the device as one disjoint graph, so that launches and waits grow with
// the batches and not with the instances.
#pragma once

#include "kernels/cuda/graph/device_graph.hpp"
#include "kernels/cuda/graph/pair_graphs.hpp"

namespace kperc::gpu {

class FreshGraphs {
 public:
  FreshGraphs(Device& device, unsigned threads)
      : device_(device), threads_(threads), pairs_(device) {}

  // How many to make at once, given `bytes` of device memory: at least one.
  [[nodiscard]] static std::uint32_t batch(const Instances& instances, std::uint64_t bytes);

  // Those from the instance of `first`.
  DeviceGraph make(const Instances& instances, Stream first, std::uint32_t count);

 private:
  DeviceGraph upload(const Instances& instances, std::uint32_t first, std::uint32_t count);

  Device& device_;
  unsigned threads_;
  PairGraphs pairs_;
};

}  // namespace kperc::gpu
