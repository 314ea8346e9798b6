// Draws the graphs of a `PairModel` on the device: the same links, in the same order, as the host.
#pragma once

#include <optional>
#include <vector>

#include "kernels/cuda/runtime/device.hpp"
#include "kernels/staged.hpp"

namespace kperc::gpu {

class PairGraphs {
 public:
  explicit PairGraphs(Device& device) : device_(device) {}

  // The ends of the links of `graphs` instances from that of `first`, as `DeviceGraph` takes them.
  // Nothing if that needs more draws than 31 bits can count.
  std::optional<Buffer<>> draw(const PairModel& model, NodeId nodes, Stream first,
                               std::uint32_t graphs);

 private:
  void keep_columns(std::span<const AliasColumn> columns);

  Device& device_;
  std::vector<AliasColumn> host_columns_;
  Buffer<AliasColumn> columns_;
  // How many more candidates to draw than links, which rises whenever too many were repeats.
  double surplus_ = 0;
};

}  // namespace kperc::gpu
