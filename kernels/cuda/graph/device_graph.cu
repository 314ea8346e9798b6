// Builds CSR on the device. The list of links is read as 2M link ends, where end ^ 1 is the other
// end of the same link; sorting the ends by node gives the rows.
#include <bit>
#include <utility>

#include "kernels/cuda/graph/device_graph.hpp"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/primitives.hpp"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {
namespace {

enum Census : std::uint32_t { kHubCount, kTopOrdinaryDegree, kCensusWords };

KPERC_KERNEL void count_degrees_kernel(ConstantWords ends, Words degrees) {
  for_each_index(ends.size, [&](std::uint64_t end) { atomic_add(degrees, load(ends, end), 1); });
}

// A class is a graph and a power of two of the degree.
constexpr std::uint32_t kDegreeClasses = 33;

KPERC_KERNEL void classify_nodes_kernel(ConstantWords degrees, NodeId nodes, Words classes,
                                        Words original) {
  for_each_index(static_cast<std::uint32_t>(degrees.size), [&](std::uint32_t node) {
    store(classes, node, node / nodes * kDegreeClasses + leading_zeros(load(degrees, node)));
    store(original, node, node);
  });
}

KPERC_KERNEL void renumber_nodes_kernel(ConstantWords degrees, NodeId nodes, Words original,
                                        Words renumbered, Words row_lengths, Words census) {
  std::uint32_t hubs = 0;
  std::uint32_t top_degree = 0;
  for_each_index(static_cast<std::uint32_t>(original.size), [&](std::uint32_t node) {
    const std::uint32_t source = load(original, node);
    const std::uint32_t degree = load(degrees, source);
    store(original, node, source % nodes);
    store(renumbered, source, node);
    store(row_lengths, node, degree);
    if (degree >= kHubDegree) {
      hubs = larger(hubs, node % nodes + 1);
    } else {
      top_degree = larger(top_degree, degree);
    }
  });
  hubs = warp_max(hubs);
  top_degree = warp_max(top_degree);
  if (thread_in_warp() != 0) return;
  atomic_max(census, kHubCount, hubs);
  atomic_max(census, kTopOrdinaryDegree, top_degree);
}

KPERC_KERNEL void renumber_ends_kernel(ConstantWords renumbered, Words ends, Words end_ids) {
  for_each_index(ends.size, [&](std::uint64_t end) {
    store(ends, end, load(renumbered, load(ends, end)));
    store(end_ids, end, static_cast<std::uint32_t>(end));
  });
}

KPERC_KERNEL void unsort_ends_kernel(ConstantWords owners, ConstantWords ids, Words ends) {
  for_each_index(ends.size,
                 [&](std::uint64_t entry) { store(ends, load(ids, entry), load(owners, entry)); });
}

// Turns each entry's end into its link, in place.
KPERC_KERNEL void fill_rows_kernel(ConstantWords ends, ConstantWords offsets, NodeId nodes,
                                   Words ids, Words targets) {
  for_each_index(ends.size, [&](std::uint64_t entry) {
    const std::uint32_t end = load(ids, entry);
    const std::uint32_t target = load(ends, end ^ 1U);
    store(targets, entry, target % nodes);
    store(ids, entry, (end - load(offsets, target - target % nodes)) / 2);
  });
}

// Also gives each end a place in its node's row.
KPERC_KERNEL void claim_places_kernel(ConstantWords ends, Words degrees, Words places) {
  for_each_index(static_cast<std::uint32_t>(ends.size / 2), [&](std::uint32_t link) {
    const uint2 both = __ldg(reinterpret_cast<const uint2*>(ends.data) + link);
    reinterpret_cast<uint2*>(places.data)[link] = {atomic_add(degrees, both.x, 1),
                                                   atomic_add(degrees, both.y, 1)};
  });
}

KPERC_KERNEL void scatter_rows_kernel(ConstantWords ends, ConstantWords places,
                                      ConstantWords renumbered, ConstantWords offsets, NodeId nodes,
                                      Words targets) {
  for_each_index(static_cast<std::uint32_t>(ends.size / 2), [&](std::uint32_t link) {
    const uint2 both = __ldg(reinterpret_cast<const uint2*>(ends.data) + link);
    const uint2 place = __ldg(reinterpret_cast<const uint2*>(places.data) + link);
    const std::uint32_t u = load(renumbered, both.x);
    const std::uint32_t v = load(renumbered, both.y);
    const std::uint32_t first_node = u - u % nodes;
    store(targets, load(offsets, u) + place.x, v - first_node);
    store(targets, load(offsets, v) + place.y, u - first_node);
  });
}

// Leaves each entry's own layer in `keys` and its number in `entries`, to be sorted.
KPERC_KERNEL void find_layers_kernel(ConstantWords ends, ConstantWords ids, Words link_layers,
                                     std::uint32_t stride, Array<std::uint16_t> far_layers,
                                     Words row_lengths, Words keys, Words entries) {
  for_each_index(ends.size, [&](std::uint64_t entry) {
    const std::uint32_t end = load(ids, entry);
    const std::uint32_t both = rotate(load(link_layers, end / 2), end % 2 * 16);
    const std::uint32_t own = both & 0xffffU;
    far_layers.data[entry] = both >> 16;
    atomic_add(row_lengths, own * stride + load(ends, end), 1);
    store(keys, entry, own);
    store(entries, entry, static_cast<std::uint32_t>(entry));
  });
}

// Turns each entry's number into its link, in place.
KPERC_KERNEL void fill_layers_kernel(ConstantWords targets, ConstantWords link_ids, Words entries,
                                     Words layer_targets) {
  for_each_index(targets.size, [&](std::uint64_t index) {
    const std::uint32_t entry = load(entries, index);
    store(layer_targets, index, load(targets, entry));
    store(entries, index, load(link_ids, entry));
  });
}

}  // namespace

// Fills `original_`, `offsets_` and the census, and returns every node's new number.
Buffer<> DeviceGraph::order_nodes(Device& device, ConstantWords degrees, std::uint32_t graphs) {
  const std::uint64_t all_nodes = degrees.size;
  const Buffer<> census(device, kCensusWords);
  // It first holds the classes, which are needed only as keys.
  Buffer<> renumbered(device, all_nodes);
  original_ = Buffer<>(device, all_nodes);
  offsets_ = Buffer<>(device, all_nodes + 1);
  device.zero(census.view());
  device.zero(offsets_.view().slice(all_nodes, 1));

  launch(device, "graph", {all_nodes}, classify_nodes_kernel, degrees, adjacency_.nodes,
         renumbered.view(), original_.view());
  sort_by_key(device, renumbered.view(), original_.view(), graphs * kDegreeClasses);
  launch(device, "graph", {all_nodes}, renumber_nodes_kernel, degrees, adjacency_.nodes,
         original_.view(), renumbered.view(), offsets_.view(), census.view());
  exclusive_sum(device, offsets_.view());

  std::uint32_t found[kCensusWords] = {};
  device.download(found, census.view());
  device.wait();
  adjacency_.hubs = found[kHubCount];
  adjacency_.degree_planes = std::bit_width(found[kTopOrdinaryDegree]);
  return renumbered;
}

DeviceGraph::DeviceGraph(Device& device, LinkList list, GraphShape shape, bool ordered) {
  if (std::uint64_t{shape.graphs} * shape.nodes * shape.layers > kMaxNodes)
    throw OutOfDeviceMemory("a GPU takes at most 2^31 nodes, counted once in each layer");
  adjacency_ = {.nodes = shape.nodes,
                .links = list.most_links,
                .layers = shape.layers,
                .layer_stride = shape.graphs * shape.nodes};
  if (ordered || shape.layers > 1) {
    sort_rows(device, std::move(list), shape);
  } else {
    scatter_rows(device, list.ends.view().constant(), shape.graphs);
  }
  adjacency_.offsets = offsets_.view().constant();
  adjacency_.targets = targets_.view().constant();
  adjacency_.link_ids = link_ids_.view().constant();
  adjacency_.original = original_.view().constant();
  adjacency_.far_layers = far_layers_.view().constant();
  adjacency_.layer_offsets = layer_offsets_.view().constant();
  adjacency_.layer_targets = layer_targets_.view().constant();
  adjacency_.layer_link_ids = layer_link_ids_.view().constant();
}

void DeviceGraph::scatter_rows(Device& device, ConstantWords ends, std::uint32_t graphs) {
  const Buffer<> degrees(device, std::uint64_t{graphs} * adjacency_.nodes);
  const Buffer<> places(device, ends.size);
  device.zero(degrees.view());
  launch(device, "graph", {ends.size / 2}, claim_places_kernel, ends, degrees.view(),
         places.view());
  const Buffer<> renumbered = order_nodes(device, degrees.view().constant(), graphs);
  targets_ = Buffer<>(device, ends.size);
  launch(device, "graph", {ends.size / 2}, scatter_rows_kernel, ends, places.view().constant(),
         renumbered.view().constant(), offsets_.view().constant(), adjacency_.nodes,
         targets_.view());
}

void DeviceGraph::sort_rows(Device& device, LinkList list, GraphShape shape) {
  targets_ = std::move(list.ends);
  // Until the last step this holds each entry's own node.
  const Words owners = targets_.view();
  link_ids_ = Buffer<>(device, owners.size);
  {
    const Buffer<> degrees(device, adjacency_.layer_stride);
    device.zero(degrees.view());
    launch(device, "graph", {owners.size}, count_degrees_kernel, owners.constant(), degrees.view());
    launch(device, "graph", {owners.size}, renumber_ends_kernel,
           order_nodes(device, degrees.view().constant(), shape.graphs).view().constant(), owners,
           link_ids_.view());
  }
  sort_by_key(device, owners, link_ids_.view(), adjacency_.layer_stride);

  // Finding the ends again keeps a copy of them out of the sort, which is the peak of memory.
  const Buffer<> unsorted(device, owners.size);
  launch(device, "graph", {owners.size}, unsort_ends_kernel, owners.constant(),
         link_ids_.view().constant(), unsorted.view());
  if (shape.layers > 1) split_layers(device, unsorted.view().constant(), list.layers.view(), shape);
  launch(device, "graph", {owners.size}, fill_rows_kernel, unsorted.view().constant(),
         offsets_.view().constant(), shape.nodes, link_ids_.view(), targets_.view());
  if (shape.layers == 1) return;
  launch(device, "graph", {owners.size}, fill_layers_kernel, targets_.view().constant(),
         link_ids_.view().constant(), layer_link_ids_.view(), layer_targets_.view());
}

// Fills `far_layers_` and `layer_offsets_`, and lists the entries in `layer_link_ids_`.
void DeviceGraph::split_layers(Device& device, ConstantWords ends, Words link_layers,
                               GraphShape shape) {
  far_layers_ = Buffer<std::uint16_t>(device, ends.size);
  layer_offsets_ = Buffer<>(device, std::uint64_t{shape.layers} * adjacency_.layer_stride + 1);
  layer_targets_ = Buffer<>(device, ends.size);
  layer_link_ids_ = Buffer<>(device, ends.size);
  device.zero(layer_offsets_.view());
  launch(device, "graph", {ends.size}, find_layers_kernel, ends, link_ids_.view().constant(),
         link_layers, adjacency_.layer_stride, far_layers_.view(), layer_offsets_.view(),
         layer_targets_.view(), layer_link_ids_.view());
  exclusive_sum(device, layer_offsets_.view());
  sort_by_key(device, layer_targets_.view(), layer_link_ids_.view(), shape.layers - 1);
}

}  // namespace kperc::gpu
