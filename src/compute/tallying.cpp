#include "src/compute/tallying.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

namespace kperc {
namespace {

template <typename Value>
Moments moments_over(std::size_t count, Value value) {
  Moments moments;
  for (std::size_t index = 0; index < count; ++index) moments.add(value(index));
  return moments;
}

// Under random failure each of the N + 1 states holds for the same share of p on average. An attack
// takes round((1 - p) N) nodes, so there the first and the last hold for half as long.
std::uint32_t area_of(const Descent& descent, bool attacked, Int128 nodes) {
  const Int128 twice_sum = 2 * Int128{descent.giant_sum} - (attacked ? descent.giant_ends : 0);
  const Int128 whole = nodes * (attacked ? nodes : nodes + 1);
  return static_cast<std::uint32_t>((twice_sum * kWholeArea + whole) / (2 * whole));
}

}  // namespace

void tally_sizes(const Plan& plan, std::span<const Sizes> sizes, std::span<const Sizes> baseline,
                 std::size_t row, Report& report) {
  Moments* const tallies = &report.moments[row * plan.tallies()];
  tallies[kCoreTally] = moments_over(sizes.size(), [&](auto at) { return sizes[at].core; });
  tallies[kGiantTally] = moments_over(sizes.size(), [&](auto at) { return sizes[at].giant; });
  if (plan.second) {
    tallies[kSecondTally] = moments_over(sizes.size(), [&](auto at) { return sizes[at].second; });
  }
  if (plan.paired) {
    tallies[plan.tallies() - 1] = moments_over(
        sizes.size(), [&](auto at) { return std::int64_t{sizes[at].giant} - baseline[at].giant; });
  }
  if (report.samples.empty()) return;
  std::uint32_t* values = &report.samples[row * sizes.size() * plan.sample_values()];
  for (const Sizes& sample : sizes) {
    *values++ = sample.core;
    *values++ = sample.giant;
    if (plan.second) *values++ = sample.second;
  }
}

void tally_descents(const Plan& plan, std::span<const Descent> descents, bool attacked,
                    std::size_t row, Report& report) {
  Moments* const tallies = &report.moments[row * plan.tallies()];
  std::size_t next = row * descents.size() * plan.sample_values();
  for (const Descent& descent : descents) {
    std::array values{descent.at, descent.jump, descent.duration, descent.peak_at, descent.peak};
    if (plan.measure == Measure::kArea)
      values[0] = area_of(descent, attacked, plan.sizes[report.block.size].nodes);
    for (unsigned value = 0; value < plan.sample_values(); ++value) {
      tallies[value].add(values[value]);
      if (!report.samples.empty()) report.samples[next++] = values[value];
    }
  }
  if (plan.measure != Measure::kJumps) return;
  tallies[kAtSquaresTally].sum = tallies[kAtTally].squares;
  tallies[kPeakAtSquaresTally].sum = tallies[kPeakAtTally].squares;
}

void add_counts(std::span<const std::uint64_t> counts, std::uint64_t first, Report& report) {
  for (std::size_t index = 0; index < counts.size(); ++index) {
    if (counts[index] != 0) report.counts.push_back({first + index, counts[index]});
  }
}

}  // namespace kperc
