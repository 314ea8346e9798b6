#include "kernels/cuda/graph/fresh_graphs.hpp"

#include <algorithm>

#include "src/base/threads.hpp"

namespace kperc::gpu {
namespace {

// Nodes and links: enough to fill any GPU.
constexpr std::uint64_t kAmpleElements = std::uint64_t{1} << 24;
constexpr std::uint64_t kMostGraphs = 4096;
// What drawing and sorting take for each, and as much again for the batch.
constexpr std::uint64_t kElementBytes = 160;

}  // namespace

std::uint32_t FreshGraphs::batch(const Instances& instances, std::uint64_t bytes) {
  const std::uint64_t elements = std::min(kAmpleElements, bytes / kElementBytes);
  return static_cast<std::uint32_t>(std::clamp<std::uint64_t>(
      elements / (instances.nodes + instances.links + 1), 1, kMostGraphs));
}

DeviceGraph FreshGraphs::make(const Instances& instances, Stream first, std::uint32_t count) {
  if (instances.pairs) {
    if (std::optional<Buffer<>> ends =
            pairs_.draw(*instances.pairs, instances.nodes, first, count)) {
      return {device_, std::move(*ends), count, instances.nodes,
              static_cast<std::uint32_t>(instances.pairs->links)};
    }
  }
  return upload(instances, first.instance, count);
}

DeviceGraph FreshGraphs::upload(const Instances& instances, std::uint32_t first,
                                std::uint32_t count) {
  std::vector<std::shared_ptr<const Graph>> graphs(count);
  share_work(threads_, count, [&](std::size_t index, unsigned /*member*/) {
    graphs[index] = instances.graph(first + index);
  });
  if (count == 1) return {device_, *graphs.front()};
  std::vector<Link> links;
  std::size_t most_links = 0;
  NodeId first_node = 0;
  for (const auto& graph : graphs) {
    for (const Link& link : graph->links)
      links.push_back({first_node + link.u, first_node + link.v});
    most_links = std::max(most_links, graph->links.size());
    first_node += instances.nodes;
  }
  Buffer<> ends(device_, 2 * links.size());
  device_.upload(ends.view(), links.data());
  return {device_, std::move(ends), count, instances.nodes, static_cast<std::uint32_t>(most_links)};
}

}  // namespace kperc::gpu
