// Cuts a job into strands, each of which occupies one column of a batch.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/curves.hpp"
#include "kernels/model/job.hpp"

namespace kperc::gpu {

// One word of realizations, taken down a stretch of a curve, one point for each band a step.
struct Strand {
  std::span<const std::uint32_t> points;
  // The first realization / 32.
  std::uint64_t index = 0;
  std::uint32_t lanes = 0;

  [[nodiscard]] std::uint64_t first_realization() const {
    return index * kWordLanes + std::countr_zero(lanes);
  }
  [[nodiscard]] std::uint32_t realizations() const { return std::popcount(lanes); }
};

// One of `Job::words`.
Strand strand_of(const Job& job, std::span<const std::uint32_t> points, std::uint64_t word);

class Schedule {
 public:
  // Curves are cut into stretches only as far as needed to give `busy_columns` strands.
  Schedule(const Job& job, std::vector<Curve> curves, std::uint64_t busy_columns);

  [[nodiscard]] Axis axis() const { return curves_.front().axis; }
  // Both are powers of two. Lanes that the realizations leave empty go to further bands.
  [[nodiscard]] std::uint32_t band_lanes() const { return band_lanes_; }
  [[nodiscard]] std::uint32_t bands() const { return bands_; }
  [[nodiscard]] std::uint64_t steps(std::span<const std::uint32_t> points) const;
  [[nodiscard]] std::uint64_t strands() const { return stretches_.size() * words_; }
  // No strand is longer than the one before it.
  [[nodiscard]] Strand strand(std::uint64_t number) const;

 private:
  const Job& job_;
  std::uint64_t words_;
  std::uint32_t band_lanes_;
  std::uint32_t bands_ = 1;
  std::vector<Curve> curves_;
  std::vector<std::span<const std::uint32_t>> stretches_;
};

}  // namespace kperc::gpu
