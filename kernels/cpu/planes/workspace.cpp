#include "kernels/cpu/planes/workspace.hpp"

namespace kperc::cpu {
namespace {

// An odd number of cache lines, so that arrays walked together do not compete for one cache set.
std::size_t skewed(std::size_t words) { return ((words / kMaxWords + 8) | 1) * kMaxWords; }

std::size_t gathered_size(Extent extent) {
  return kGatheredLinks + extent.max_degree + kRowOverread;
}

}  // namespace

LaneSpace::LaneSpace(Extent extent)
    : bitmap_stride(skewed(extent.padded_nodes() / kWordLanes)),
      bitmaps(kMostPlanes * bitmap_stride),
      states(extent.padded_nodes()),
      counters(extent.padded_nodes()),
      queue(extent.padded_nodes()),
      order(extent.padded_nodes()),
      parents(extent.padded_nodes()),
      gathered(gathered_size(extent)) {}

std::uint64_t LaneSpace::bytes_for(Extent extent) {
  const std::uint64_t nodes = extent.padded_nodes();
  return nodes + sizeof(Word) *
                     (kMostPlanes * skewed(nodes / kWordLanes) + 4 * nodes + gathered_size(extent));
}

Workspace::Workspace(Extent largest, WorkspaceShape wanted)
    : extent(largest),
      shape(wanted),
      plane_words(shape.planes * skewed(extent.padded_nodes() * shape.words)),
      awake(extent.padded_nodes()),
      settled(extent.padded_nodes()),
      changed(extent.padded_nodes()) {
  for (unsigned plane = 0; plane < shape.planes; ++plane) {
    planes[plane] = &plane_words[plane * skewed(extent.padded_nodes() * shape.words)];
  }
  for (unsigned member = 0; member < shape.lane_members; ++member) lane_spaces.emplace_back(extent);
}

std::uint64_t Workspace::bytes_for(Extent extent, WorkspaceShape shape) {
  const std::uint64_t nodes = extent.padded_nodes();
  const std::uint64_t ranks = shape.has_ranks ? nodes * shape.words * kWordLanes : 0;
  return 3 * nodes +
         sizeof(Word) * (shape.planes * skewed(nodes * shape.words) + 2 * nodes + ranks) +
         shape.lane_members * LaneSpace::bytes_for(extent);
}

}  // namespace kperc::cpu
