#include "src/store/version_2.hpp"

#include <algorithm>

namespace kperc {
namespace {

// Version 2 lacks the last of the jump tallies, and counts a sample without a second component in
// `peak_at`. Those are taken out where an instance has no others, as when it has one sample.
bool add_peaked(const Plan& plan, SizeTotals& size) {
  const std::size_t points = plan.points();
  const std::size_t old = plan.tallies.size() - 1;
  if (size.moments.size() != points * old || size.done.size() != plan.instances ||
      size.instance_sums.size() != (plan.instances > 1 ? points * old * plan.instances : 0))
    return false;
  const auto widen = [old]<class Value>(std::vector<Value>& values) {
    std::vector<Value> wide(values.size() / old * (old + 1));
    for (std::size_t at = 0; at < values.size(); ++at) wide[at + at / old] = values[at];
    values = std::move(wide);
  };
  widen(size.moments);
  widen(size.instance_sums);
  const std::size_t place = plan.index_of(&kPeakAtTally);
  const std::size_t squares = plan.index_of(&kPeakAtSquaresTally);
  for (std::size_t row = 0; row < points * plan.instances; ++row) {
    Moments* const moments = &size.moments[row % points * (old + 1)];
    Int128 peaked = count_done(size.done[row / points], row % points, kNeverStopped);
    if (plan.instances > 1) {
      Int128* const sums = &size.instance_sums[row * (old + 1)];
      if (sums[plan.index_of(&kPeakTally)] == 0) {
        moments[place] += {-sums[place], -sums[squares]};
        moments[squares].sum -= sums[squares];
        sums[place] = sums[squares] = peaked = 0;
      }
      sums[old] = peaked;
    }
    moments[old] += {peaked, peaked};
  }
  return true;
}

}  // namespace

bool migrate(const Version2Fields& fields, Totals& totals) {
  enum : std::uint8_t { kSizes, kNodes, kJumps, kArea };
  Plan& plan = totals.plan;
  if (fields.measure == kNodes) plan.counters = {&kNodeCounter};
  if (fields.measure == kJumps) plan.tallies = jump_tallies();
  if (fields.measure == kArea) plan.tallies = {&kAreaTally};
  if (fields.avalanches) plan.counters = {&kDropCounter};
  for (std::size_t index = 0; index < totals.sizes.size(); ++index) {
    SizeTotals& size = totals.sizes[index];
    if (fields.measure == kJumps && !add_peaked(plan, size)) return false;
    const std::vector<std::uint64_t>& counts = fields.counts[index];
    const std::size_t nodes = plan.sizes[index].nodes;
    if (counts.size() != (fields.measure == kNodes ? 2 * nodes
                          : fields.avalanches      ? plan.points() * (nodes + 1)
                                                   : 0))
      return false;
    for (std::size_t at = 0; at < counts.size(); ++at) {
      if (fields.measure == kNodes) {
        CountSink{size.counts}.add(at % 2 == 0 ? kInCoreSeries : kInGiantSeries, at / 2,
                                   counts[at]);
      } else {
        CountSink{size.counts, {static_cast<std::uint32_t>(at / (nodes + 1))}}.add(
            0, at % (nodes + 1), counts[at]);
      }
    }
    combine(size.counts);
  }
  return fields.measure <= kArea;
}

}  // namespace kperc
