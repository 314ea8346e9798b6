#include "src/compute/chunk_sizer.hpp"

#include <algorithm>

#include "src/tally/statistics.hpp"

namespace kperc {
namespace {

constexpr double kChunkSeconds = 1;
constexpr double kSliceSeconds = 4;
constexpr double kUnsavedSeconds = 8;
// First guesses for each node and link: at a point, and to put a realization's nodes in order.
constexpr double kGuessedSecondsPerElement = 1e-10;
constexpr double kGuessedOrderSecondsPerElement = 5e-8;
// A chunk grows beyond one batch only up to this.
constexpr std::uint64_t kAmpleCells = 1 << 18;
// One quick chunk is weak evidence.
constexpr std::uint64_t kMostGrowth = 8;
// Along a curve this long a backend finds work for its lanes without a whole batch.
constexpr std::uint32_t kLongCurve = 8;
// Elsewhere, saving sooner is not worth leaving more lanes than this idle.
constexpr std::uint32_t kMostNarrowing = 8;
// A slice's results for each cell, and those for each row, each get this part of --max-memory.
constexpr std::uint64_t kMemoryParts = 32;
constexpr std::uint64_t kMostResultBytes = 256 << 20;
constexpr std::uint64_t kMostRows = 1 << 18;

std::uint64_t cells_in(double seconds, double seconds_per_cell) {
  return static_cast<std::uint64_t>(std::min<double>(seconds / seconds_per_cell, kMostCells));
}

}  // namespace

ChunkSizer::ChunkSizer(const Plan& plan, const Instances& network, std::uint64_t max_memory,
                       bool checkpointing)
    : curve_length_(plan.descends() ? 1 : plan.curve_length()),
      checkpointing_(checkpointing),
      attacked_(plan.names_attacks) {
  const Measures measures = measures_of(plan);
  const std::uint64_t bytes =
      max_memory == 0 ? kMostResultBytes : std::min(max_memory / kMemoryParts, kMostResultBytes);
  const std::uint64_t word_bytes = measures.cores ? network.nodes * sizeof(CoreBits) : 0;
  const std::uint64_t cell_bytes =
      (plan.descends() ? sizeof(Descent) : sizeof(Sizes)) + word_bytes / kWordLanes +
      (measures.duration || measures.corona || measures.squares ? sizeof(Details) : 0);
  max_cells_ = std::clamp<std::uint64_t>(bytes / cell_bytes, kWordLanes, kMostCells);
  max_rows_ = std::clamp<std::uint64_t>(
      bytes / (plan.tallies.size() * sizeof(Moments) + word_bytes), 1, kMostRows);
  max_points_ = measures.drops   ? bytes / sizeof(std::uint64_t) / network.nodes + 1
                : measures.cores ? max_rows_
                                 : kMostCells;
  const double guess =
      kGuessedSecondsPerElement +
      (attacked_ && checkpointing ? kGuessedOrderSecondsPerElement / curve_length_ : 0);
  seconds_per_cell_ = guess * static_cast<double>(network.nodes + network.links);
}

std::uint64_t ChunkSizer::begin_chunk(std::uint64_t first, std::size_t points,
                                      std::uint32_t batch) {
  const std::uint64_t cells =
      std::min({cells_in(kChunkSeconds, seconds_per_cell_), kAmpleCells, max_cells_});
  std::uint64_t width = std::min(cells / points, last_width_ * kMostGrowth);
  width = std::max<std::uint64_t>(width - width % batch, batch);

  const std::uint64_t curve = std::min<std::uint64_t>(curve_length_, points);
  const std::uint64_t word = std::min(batch, kWordLanes);
  while (width > word && width * curve > max_cells_) width /= 2;
  if (checkpointing_) {
    const std::uint64_t narrowest =
        curve >= kLongCurve || attacked_ ? word : batch / kMostNarrowing;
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
  const std::size_t most =
      std::clamp<std::size_t>(std::min(max_cells_ / realizations, max_points_), 1, points.size());
  const std::size_t timely = cells_in(kSliceSeconds, seconds_per_cell_) / realizations;
  const auto splits_a_curve = [&](std::size_t length) {
    return length < points.size() &&
           points[length - 1] / curve_length_ == points[length] / curve_length_;
  };
  std::size_t length = std::clamp<std::size_t>(timely, 1, most);
  while (length > 1 && splits_a_curve(length)) --length;
  while (length < most && splits_a_curve(length)) ++length;
  return length;
}

std::uint64_t ChunkSizer::most_instances(std::size_t points, std::uint64_t realizations) const {
  // With a word or less of each, fewer instances would only leave threads idle.
  const bool hurries = checkpointing_ && realizations > kWordLanes;
  const std::uint64_t timely = hurries ? cells_in(kUnsavedSeconds, seconds_per_cell_) : kMostCells;
  return points > max_points_
             ? 0
             : std::min(std::min(max_cells_, timely) / realizations, max_rows_) / points;
}

void ChunkSizer::finish_slice(std::uint64_t cells, double seconds) {
  chunk_cells_ += static_cast<double>(cells);
  chunk_seconds_ += seconds;
  if (chunk_seconds_ > 0) seconds_per_cell_ = chunk_seconds_ / chunk_cells_;
}

}  // namespace kperc
