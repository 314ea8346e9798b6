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
  // prefix of it. Empty, with rows in any order, if the job has one layer and always all the links.
  ConstantWords link_ids;
  // A node's number in the `Graph`, on which its draws depend.
  ConstantWords original;

  // The rest is empty with one layer.
  std::uint32_t layers = 1;
  // For each entry, the layer in which its link counts for the target.
  Array<const std::uint16_t> far_layers;
  // The rows again, split by the layer in which a link counts for the row's own node. They are by
  // layer, graph and node, and a layer has `layer_stride` of them.
  std::uint32_t layer_stride = 0;
  ConstantWords layer_offsets;
  ConstantWords layer_targets;
  ConstantWords layer_link_ids;

  // The graphs from this one on.
  [[nodiscard]] Adjacency from(std::uint32_t graph) const {
    const std::uint64_t skipped = std::uint64_t{graph} * nodes;
    Adjacency rest = *this;
    rest.offsets = offsets.slice(skipped, offsets.size - skipped);
    rest.original = original.slice(skipped, original.size - skipped);
    if (layers > 1) rest.layer_offsets = layer_offsets.slice(skipped, layer_offsets.size - skipped);
    return rest;
  }

  // With the rows of one layer in place of the whole rows.
  [[nodiscard]] KPERC_HOST_DEVICE Adjacency in_layer(std::uint32_t layer) const {
    if (layers == 1) return *this;
    return {nodes,
            links,
            hubs,
            degree_planes,
            layer_offsets.slice(layer * layer_stride, offsets.size),
            layer_targets,
            layer_link_ids,
            original};
  }
};

struct GraphShape {
  std::uint32_t graphs = 1;
  NodeId nodes = 0;
  std::uint32_t layers = 1;
};

struct LinkList {
  // Both nodes of every link, graph after graph, with node v of graph g as g * nodes + v.
  Buffer<> ends;
  // No graph has more.
  std::uint32_t most_links = 0;
  // Empty with one layer. Otherwise each link's `LinkLayers`.
  Buffer<> layers;
};

class DeviceGraph {
 public:
  // Rows that need not be `ordered` take no sort.
  DeviceGraph(Device& device, LinkList list, GraphShape shape, bool ordered);

  [[nodiscard]] const Adjacency& adjacency() const { return adjacency_; }
  [[nodiscard]] bool is_ordered() const { return link_ids_.view().size == targets_.view().size; }

 private:
  Buffer<> order_nodes(Device& device, ConstantWords degrees, std::uint32_t graphs);
  void scatter_rows(Device& device, ConstantWords ends, std::uint32_t graphs);
  void sort_rows(Device& device, LinkList list, GraphShape shape);
  void split_layers(Device& device, ConstantWords ends, Words link_layers, GraphShape shape);

  Buffer<> offsets_;
  Buffer<> targets_;
  Buffer<> link_ids_;
  Buffer<> original_;
  Buffer<std::uint16_t> far_layers_;
  Buffer<> layer_offsets_;
  Buffer<> layer_targets_;
  Buffer<> layer_link_ids_;
  Adjacency adjacency_;
};

}  // namespace kperc::gpu
