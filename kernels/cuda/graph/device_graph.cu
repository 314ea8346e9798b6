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

Buffer<> upload_ends(Device& device, const Graph& graph) {
  static_assert(sizeof(Link) == 2 * sizeof(NodeId));
  Buffer<> ends(device, 2 * graph.links.size());
  device.upload(ends.view(), graph.links.data());
  return ends;
}

}  // namespace

// Fills `original_`, `offsets_` and the census, and returns every node's new number.
Buffer<> DeviceGraph::order_nodes(Device& device, Words ends, std::uint32_t graphs) {
  const std::uint64_t all_nodes = std::uint64_t{graphs} * adjacency_.nodes;
  const Buffer<> degrees(device, all_nodes);
  const Buffer<> census(device, kCensusWords);
  // It first holds the classes, which are needed only as keys.
  Buffer<> renumbered(device, all_nodes);
  original_ = Buffer<>(device, all_nodes);
  offsets_ = Buffer<>(device, all_nodes + 1);
  device.zero(degrees.view());
  device.zero(census.view());
  device.zero(offsets_.view().slice(all_nodes, 1));

  launch(device, "graph", {ends.size}, count_degrees_kernel, ends.constant(), degrees.view());
  launch(device, "graph", {all_nodes}, classify_nodes_kernel, degrees.view().constant(),
         adjacency_.nodes, renumbered.view(), original_.view());
  sort_by_key(device, renumbered.view(), original_.view(), graphs * kDegreeClasses);
  launch(device, "graph", {all_nodes}, renumber_nodes_kernel, degrees.view().constant(),
         adjacency_.nodes, original_.view(), renumbered.view(), offsets_.view(), census.view());
  exclusive_sum(device, offsets_.view());

  std::uint32_t found[kCensusWords] = {};
  device.download(found, census.view());
  device.wait();
  adjacency_.hubs = found[kHubCount];
  adjacency_.degree_planes = std::bit_width(found[kTopOrdinaryDegree]);
  return renumbered;
}

DeviceGraph::DeviceGraph(Device& device, const Graph& graph)
    : DeviceGraph(device, upload_ends(device, graph), 1, graph.nodes,
                  static_cast<std::uint32_t>(graph.links.size())) {}

DeviceGraph::DeviceGraph(Device& device, Buffer<> ends, std::uint32_t graphs, NodeId nodes,
                         std::uint32_t links)
    : targets_(std::move(ends)), adjacency_{.nodes = nodes, .links = links} {
  // Until the last step this holds each entry's own node.
  const Words owners = targets_.view();
  link_ids_ = Buffer<>(device, owners.size);
  launch(device, "graph", {owners.size}, renumber_ends_kernel,
         order_nodes(device, owners, graphs).view().constant(), owners, link_ids_.view());
  sort_by_key(device, owners, link_ids_.view(), graphs * nodes);

  // Finding the ends again keeps a copy of them out of the sort, which is the peak of memory.
  const Buffer<> unsorted(device, owners.size);
  launch(device, "graph", {owners.size}, unsort_ends_kernel, owners.constant(),
         link_ids_.view().constant(), unsorted.view());
  launch(device, "graph", {owners.size}, fill_rows_kernel, unsorted.view().constant(),
         offsets_.view().constant(), nodes, link_ids_.view(), targets_.view());

  adjacency_.offsets = offsets_.view().constant();
  adjacency_.targets = targets_.view().constant();
  adjacency_.link_ids = link_ids_.view().constant();
  adjacency_.original = original_.view().constant();
}

}  // namespace kperc::gpu
