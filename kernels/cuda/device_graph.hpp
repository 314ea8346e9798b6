// The graph in CSR form on the device.
#pragma once

#include <cstdint>

#include "kernels/cuda/device.hpp"
#include "src/base/graph.hpp"

namespace kperc::gpu {

// A node of this degree or more is a hub, whose links a whole block shares. Any other node's
// neighbours can be counted in `kDegreePlanes` bits.
inline constexpr std::uint32_t kDegreePlanes = 7;
inline constexpr std::uint32_t kHubDegree = 1U << kDegreePlanes;

// Nodes are renumbered by falling power of two of their degree, and otherwise keep their order.
// That puts the rows read most often together in the cache, gives a warp rows of like length, and
// keeps whatever locality the numbering had.
struct Adjacency {
  std::uint32_t nodes = 0;
  std::uint32_t links = 0;
  // The hubs are the nodes below this.
  std::uint32_t hubs = 0;
  // The bits in the highest degree of any other node.
  std::uint32_t degree_planes = 0;
  ConstantWords offsets;
  ConstantWords targets;
  // Each entry's place in the list of links. It rises along a row, so a row of a sparser graph is a
  // prefix of it.
  ConstantWords link_ids;
  // A node's number in the `Graph`, on which its draws depend.
  ConstantWords original;
};

class DeviceGraph {
 public:
  DeviceGraph(Device& device, const Graph& graph);

  [[nodiscard]] const Adjacency& adjacency() const { return adjacency_; }

 private:
  Buffer<> order_nodes(Device& device, Words ends);

  Buffer<> offsets_;
  Buffer<> targets_;
  Buffer<> link_ids_;
  Buffer<> original_;
  Adjacency adjacency_;
};

}  // namespace kperc::gpu
