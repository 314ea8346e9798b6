#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/cpu/buffer.hpp"
#include "kernels/cpu/lanes.hpp"
#include "kernels/cpu/layout.hpp"
#include "kernels/cpu/node_steps.hpp"

namespace kperc::cpu {

// Every batch has the first four.
enum : unsigned { kOthersPlane = 4, kRestPlane, kMostPlanes };
// Rows are copied together until they hold about this many neighbours.
inline constexpr std::size_t kGatheredLinks = 160;

// What one thread needs to work on a single realization.
struct LaneSpace {
  explicit LaneSpace(Extent extent);

  static std::uint64_t bytes_for(Extent extent);

  // Words from one bitmap to the next.
  std::size_t bitmap_stride;
  Buffer<Word> bitmaps;
  Buffer<std::uint8_t> states;
  Buffer<std::uint32_t> counters;
  Buffer<NodeId> queue;
  Buffer<NodeId> order;
  Buffer<std::int32_t> parents;
  Buffer<NodeId> gathered;
};

struct WorkspaceShape {
  // Of the widest batch.
  unsigned words = 0;
  // Threads that share a batch, and those of them that can also take single realizations.
  unsigned members = 0;
  unsigned lane_members = 0;
  unsigned planes = kOthersPlane;
  // It holds an attack's ranks for every lane.
  bool has_ranks = false;

  friend bool operator==(const WorkspaceShape&, const WorkspaceShape&) = default;
};

// The memory of one batch at a time.
struct Workspace {
  Workspace(Extent largest, WorkspaceShape wanted);

  static std::uint64_t bytes_for(Extent extent, WorkspaceShape shape);

  Extent extent;
  WorkspaceShape shape;
  Buffer<Word> plane_words;
  std::array<Word*, kMostPlanes> planes{};
  Buffer<std::uint8_t> awake;
  Buffer<std::uint8_t> settled;
  Buffer<std::uint8_t> changed;
  KeptRows rows;
  GrowingBuffer<std::uint32_t> needs;
  KeptRanks ranks;
  std::vector<LaneSpace> lane_spaces;
};

}  // namespace kperc::cpu
