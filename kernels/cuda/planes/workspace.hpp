// The device memory of a batch: one allocation, sized to what is free and kept between jobs.
#pragma once

#include <cstdint>
#include <limits>

#include "kernels/cuda/label/mutual.hpp"
#include "kernels/cuda/planes/measures.hpp"
#include "kernels/cuda/planes/prune_kernels.hpp"
#include "kernels/model/traits.hpp"

namespace kperc::gpu {

// All that decides how much memory a column takes.
struct Footprint {
  const Adjacency& graph;
  const PruneKernel& kernel;
  std::uint32_t bands = 1;
  std::uint32_t band_lanes = kWordLanes;
  Traits traits = 0;
  std::uint32_t tally_sections = kUsualTallies;
  // That the realizations lie in.
  std::uint64_t words = 0;
  // Each of these has the same columns.
  std::uint32_t graphs = 1;
};

// The widest tiles that hold `columns` with at most a quarter of them idle.
Shape shape_for(const Footprint& footprint, std::uint32_t columns);

struct Layout {
  // At the same place in every batch of the same graphs.
  Words node_counts;
  Words failure_ranks;
  Batch batch;
  MutualArrays mutual;
  // For node counts, a node of each lane's giant.
  Words pivots;
  CascadeLog log;
  // Each stage in turn has all of it.
  Words scratch;
};

class Workspace {
 public:
  explicit Workspace(Device& device) : device_(device) {}

  [[nodiscard]] bool fits(const Footprint& footprint, std::uint32_t columns) const;
  // How many columns, up to `wanted`, there is memory for; never less than one.
  [[nodiscard]] std::uint32_t affordable_columns(const Footprint& footprint,
                                                 std::uint32_t wanted) const;

  // Makes room for up to `wanted` columns and returns how many, halving while allocation fails.
  std::uint32_t reserve(const Footprint& footprint, std::uint32_t wanted);

  // `columns` is at most what `reserve` returned.
  [[nodiscard]] Layout layout(const Footprint& footprint, std::uint32_t columns) const;

  // For work with a layout of its own. Empty if there is no room.
  Words reserve_words(std::uint64_t words);
  [[nodiscard]] std::uint64_t affordable_words() const;

  void release();

 private:
  void grow(std::uint64_t words);

  Device& device_;
  Buffer<> memory_;
  // Below every allocation that has failed, so that the next job does not try it again.
  std::uint64_t ceiling_words_ = std::numeric_limits<std::uint64_t>::max();
};

}  // namespace kperc::gpu
