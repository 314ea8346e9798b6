// How much work goes into one call of the backend. No choice made here changes a result.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "src/plan/plan.hpp"

namespace kperc {

// No call of the backend has more.
inline constexpr std::uint64_t kMostCells = 1 << 22;

// A chunk is a range of realizations at every point, and a cell is one realization at one point.
// A chunk is cut into slices of whole curves only when even one batch is too slow or too big.
class ChunkSizer {
 public:
  // `max_memory` is zero for no limit. With `checkpointing`, slow work runs on fewer realizations
  // than a batch, to be saved sooner.
  ChunkSizer(const Plan& plan, const Instances& network, std::uint64_t max_memory,
             bool checkpointing);

  // Where the chunk that starts at realization `first` should end, if there is no limit.
  std::uint64_t begin_chunk(std::uint64_t first, std::size_t points, std::uint32_t batch);

  // How many of the chunk's remaining `points` the next slice takes.
  [[nodiscard]] std::size_t slice_length(std::span<const std::uint32_t> points,
                                         std::uint64_t realizations) const;

  // How many instances may be one slice, each with so many points and realizations.
  [[nodiscard]] std::uint64_t most_instances(std::size_t points, std::uint64_t realizations) const;
  void begin_instances() { chunk_cells_ = chunk_seconds_ = 0; }

  void finish_slice(std::uint64_t cells, double seconds);

 private:
  std::uint32_t curve_length_;
  bool checkpointing_;
  // Each realization then has work of its own, and so a narrow chunk wastes little.
  bool attacked_;
  std::uint64_t max_cells_;
  // Points on all the instances of one slice, and on one of them.
  std::uint64_t max_rows_;
  std::uint64_t max_points_;
  double seconds_per_cell_;
  std::uint64_t last_width_ = 0;
  double chunk_cells_ = 0;
  double chunk_seconds_ = 0;
};

}  // namespace kperc
