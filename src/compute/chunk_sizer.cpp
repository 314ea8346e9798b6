#include "src/compute/chunk_sizer.hpp"

#include <algorithm>

#include "kernels/model/results.hpp"

namespace kperc {
namespace {

constexpr double kChunkSeconds = 1;
constexpr double kSliceSeconds = 4;
constexpr double kUnsavedSeconds = 8;
constexpr double kGuessedSecondsPerElement = 1e-10;
// A chunk grows beyond one batch only up to this.
constexpr std::uint64_t kAmpleCells = 1 << 18;
// One quick chunk is weak evidence.
constexpr std::uint64_t kMostGrowth = 8;
// Along a curve this long a backend finds work for its lanes without a whole batch.
constexpr std::uint32_t kLongCurve = 8;
// Elsewhere, saving sooner is not worth leaving more lanes than this idle.
constexpr std::uint32_t kMostNarrowing = 8;
// The sizes of a slice get this part of --max-memory.
constexpr std::uint64_t kMemoryParts = 32;

std::uint64_t cells_in(double seconds, double seconds_per_cell) {
  return static_cast<std::uint64_t>(std::min<double>(seconds / seconds_per_cell, kMostCells));
}

}  // namespace

ChunkSizer::ChunkSizer(const Limits& limits, std::uint64_t elements)
    : limits_(limits),
      max_cells_(limits.max_memory == 0
                     ? kMostCells
                     : std::clamp<std::uint64_t>(limits.max_memory / kMemoryParts / sizeof(Sizes),
                                                 kWordLanes, kMostCells)),
      seconds_per_cell_(kGuessedSecondsPerElement * static_cast<double>(elements)) {}

std::uint64_t ChunkSizer::begin_chunk(std::uint64_t first, std::size_t points,
                                      std::uint32_t batch) {
  const std::uint64_t cells =
      std::min({cells_in(kChunkSeconds, seconds_per_cell_), kAmpleCells, max_cells_});
  std::uint64_t width = std::min(cells / points, last_width_ * kMostGrowth);
  width = std::max<std::uint64_t>(width - width % batch, batch);

  const std::uint64_t curve = std::min<std::uint64_t>(limits_.curve_length, points);
  const std::uint64_t word = std::min(batch, kWordLanes);
  while (width > word && width * curve > max_cells_) width /= 2;
  if (limits_.checkpointing) {
    const std::uint64_t narrowest = curve >= kLongCurve ? word : batch / kMostNarrowing;
    const std::uint64_t timely = cells_in(kUnsavedSeconds, seconds_per_cell_);
    while (width > narrowest && width * curve > timely) width /= 2;
  }
  width = std::max(width - width % word, word);

  last_width_ = width;
  chunk_cells_ = chunk_seconds_ = 0;
  return first - first % word + width;
}

std::size_t ChunkSizer::slice_length(std::span<const std::uint32_t> points,
                                     std::uint64_t realizations) const {
  const std::size_t most = std::clamp<std::size_t>(max_cells_ / realizations, 1, points.size());
  const std::size_t timely = cells_in(kSliceSeconds, seconds_per_cell_) / realizations;
  const auto splits_a_curve = [&](std::size_t length) {
    return length < points.size() &&
           points[length - 1] / limits_.curve_length == points[length] / limits_.curve_length;
  };
  std::size_t length = std::clamp<std::size_t>(timely, 1, most);
  while (length > 1 && splits_a_curve(length)) --length;
  while (length < most && splits_a_curve(length)) ++length;
  return length;
}

std::uint64_t ChunkSizer::most_instances(std::size_t points, std::uint64_t realizations) const {
  // With a word or less of each, fewer instances would only leave threads idle.
  const bool hurries = limits_.checkpointing && realizations > kWordLanes;
  const std::uint64_t timely = hurries ? cells_in(kUnsavedSeconds, seconds_per_cell_) : kMostCells;
  return std::min(max_cells_, timely) / points / realizations;
}

void ChunkSizer::finish_slice(std::uint64_t cells, double seconds) {
  chunk_cells_ += static_cast<double>(cells);
  chunk_seconds_ += seconds;
  if (chunk_seconds_ > 0) seconds_per_cell_ = chunk_seconds_ / chunk_cells_;
}

}  // namespace kperc
