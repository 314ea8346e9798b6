// Draws the graphs of a `PairModel` on the device: the same links, in the same order, as the host.
#pragma once

#include <optional>
#include <vector>

#include "kernels/cuda/runtime/device.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/stream.hpp"

namespace kperc::gpu {

class PairGraphs {
 public:
  explicit PairGraphs(Device& device) : device_(device) {}

  // The ends of the links of `graphs` instances from that of `first`, as `DeviceGraph` takes them.
  // Nothing if that needs more draws than 31 bits can count.
  std::optional<Buffer<>> draw(const PairModel& model, NodeId nodes, Stream first,
                               std::uint32_t graphs);

  // Returns whether they differ from the last.
  bool keep_columns(std::span<const AliasColumn> columns);

 private:
  Device& device_;
  std::vector<AliasColumn> host_columns_;
  Buffer<AliasColumn> columns_;
  // How many more candidates to draw than links, which rises whenever too many were repeats.
  double surplus_ = 0;
};

}  // namespace kperc::gpu
