#include "kernels/cuda/planes/schedule.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "kernels/cuda/runtime/array.hpp"

namespace kperc::gpu {

Schedule::Schedule(const Job& job, std::vector<Curve> curves, std::uint64_t busy_columns)
    : job_(job),
      words_(job.words()),
      band_lanes_(std::bit_ceil(std::min(job.realizations, kWordLanes))),
      curves_(std::move(curves)) {
  for (const Curve& curve : curves_) {
    while (bands_ < curve.points.size() && bands_ * band_lanes_ < kWordLanes) bands_ *= 2;
  }
  std::uint64_t all_steps = 0;
  for (const Curve& curve : curves_) all_steps += steps(curve.points);
  const std::uint64_t longest = ceil_div(all_steps * words_, busy_columns);
  for (const Curve& curve : curves_) {
    std::span<const std::uint32_t> rest = curve.points;
    for (std::uint64_t pieces = ceil_div(steps(rest), longest); pieces > 0; --pieces) {
      stretches_.push_back(pieces == 1 ? rest : rest.first(steps(rest) / pieces * bands_));
      rest = rest.subspan(stretches_.back().size());
    }
  }
  std::stable_sort(stretches_.begin(), stretches_.end(),
                   [](auto a, auto b) { return a.size() > b.size(); });
}

std::uint64_t Schedule::steps(std::span<const std::uint32_t> points) const {
  return ceil_div<std::uint64_t>(points.size(), bands_);
}

Strand Schedule::strand(std::uint64_t number) const {
  return strand_of(job_, stretches_[number / words_], number % words_);
}

Strand strand_of(const Job& job, std::span<const std::uint32_t> points, std::uint64_t word) {
  const std::uint64_t index = job.first_word() + word;
  const std::uint64_t start = index * kWordLanes;
  const std::uint64_t first = std::max(job.first_realization, start) - start;
  const std::uint64_t end =
      std::min<std::uint64_t>(job.first_realization + job.realizations - start, kWordLanes);
  return {points, index,
          static_cast<std::uint32_t>((std::uint64_t{1} << end) - (std::uint64_t{1} << first))};
}

}  // namespace kperc::gpu
