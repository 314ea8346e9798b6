// The graph in CSR form on the device.
#pragma once

#include <cstdint>

#include "kernels/cuda/runtime/device.hpp"
#include "src/base/graph.hpp"

namespace kperc::gpu {

// A node of this degree or more is a hub, whose links a whole block shares. Any other node's
// neighbours can be counted in `kDegreePlanes` bits.
inline constexpr std::uint32_t kDegreePlanes = 7;
inline constexpr std::uint32_t kHubDegree = 1U << kDegreePlanes;

// Nodes are renumbered by falling power of two of their degree, and otherwise keep their order.
// That puts the rows read most often together in the cache, gives a warp rows of like length, and
// keeps whatever locality the numbering had.
//
// Several graphs of one size may follow each other. Then `offsets` and `original` have `nodes`
// items for each, the numbers of nodes and links start again in each, and the counts are the
// highest.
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

  // The graphs from this one on.
  [[nodiscard]] Adjacency from(std::uint32_t graph) const {
    const std::uint64_t skipped = std::uint64_t{graph} * nodes;
    Adjacency rest = *this;
    rest.offsets = offsets.slice(skipped, offsets.size - skipped);
    rest.original = original.slice(skipped, original.size - skipped);
    return rest;
  }
};

class DeviceGraph {
 public:
  DeviceGraph(Device& device, const Graph& graph);
  // `ends` has both nodes of every link, graph after graph, with node v of graph g as g * nodes +
  // v. No graph has more than `links`.
  DeviceGraph(Device& device, Buffer<> ends, std::uint32_t graphs, NodeId nodes,
              std::uint32_t links);

  [[nodiscard]] const Adjacency& adjacency() const { return adjacency_; }

 private:
  Buffer<> order_nodes(Device& device, Words ends, std::uint32_t graphs);

  Buffer<> offsets_;
  Buffer<> targets_;
  Buffer<> link_ids_;
  Buffer<> original_;
  Adjacency adjacency_;
};

}  // namespace kperc::gpu
