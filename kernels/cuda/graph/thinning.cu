#include <numeric>
#include <vector>

#include "kernels/cuda/graph/shuffle.hpp"
#include "kernels/cuda/graph/thinning.hpp"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {
namespace {

KPERC_KERNEL void copy_kept_links_kernel(Array<Link> whole, ConstantWords sources,
                                         std::uint32_t kept, NodeId nodes, Words ends) {
  for_each_index(static_cast<std::uint32_t>(ends.size / 2), [&](std::uint32_t index) {
    const std::uint32_t graph = index / kept;
    const Link link = load(whole, load(sources, graph * whole.size + index % kept));
    reinterpret_cast<uint2*>(ends.data)[index] = {graph * nodes + link.u, graph * nodes + link.v};
  });
}

}  // namespace

LinkList thin_links(Device& device, Array<Link> whole, std::uint32_t kept, GraphShape shape,
                    Stream first) {
  const auto links = static_cast<std::uint32_t>(whole.size);
  const std::vector<Run> runs(links < 2 ? 0 : shape.graphs, {0, 0, links});
  std::vector<std::uint32_t> firsts(shape.graphs + 1);
  if (!runs.empty()) std::iota(firsts.begin(), firsts.end(), 0);
  const Buffer<Run> all_runs(device, runs);
  const Buffer<> first_runs(device, firsts);
  const Buffer<> sources(device, whole.size * shape.graphs);
  shuffle_places(device,
                 {.places = links,
                  .runs = {all_runs.view(), first_runs.view().constant()},
                  .stream = first,
                  .purpose = Purpose::kLinkFailure,
                  .high = kept},
                 sources.view());
  LinkList list{Buffer<>(device, 2 * std::uint64_t{kept} * shape.graphs), kept};
  launch(device, "graph", {list.ends.view().size / 2}, copy_kept_links_kernel, whole,
         sources.view().constant(), kept, shape.nodes, list.ends.view());
  return list;
}

}  // namespace kperc::gpu
