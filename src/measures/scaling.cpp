#include "src/measures/scaling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "src/base/observer.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/measures/point_keys.hpp"
#include "src/table/cells.hpp"
#include "src/table/table_writer.hpp"

namespace kperc {
namespace {

constexpr std::size_t kMostBins = 256;

// The instances of a size, dealt out into bins to be resampled.
SizeBins bins_of(const Totals& totals, std::uint32_t size, std::uint32_t point) {
  SizeBins found{.nodes = static_cast<double>(totals.plan.sizes[size].nodes)};
  const auto gather = [&](const Tally& tally, double JumpSums::*sum, double unit) {
    const std::vector<Group> groups = groups_of(totals, size, point, tally);
    found.bins.resize(std::min(groups.size(), kMostBins));
    for (std::size_t index = 0; index < groups.size(); ++index) {
      JumpSums& bin = found.bins[index % kMostBins];
      bin.*sum += static_cast<double>(groups[index].sum) * unit;
      if (&tally == &kAtTally) bin.count += static_cast<double>(groups[index].count);
      if (&tally == &kPeakAtTally) bin.peaked += static_cast<double>(groups[index].count);
    }
  };
  const double place = unit_of(totals.plan, size, point, kAtTally);
  gather(kAtTally, &JumpSums::at, place);
  gather(kAtSquaresTally, &JumpSums::at_squares, place * place);
  gather(kPeakAtTally, &JumpSums::peak_at, place);
  gather(kPeakAtSquaresTally, &JumpSums::peak_at_squares, place * place);
  gather(kJumpTally, &JumpSums::jump, 1 / found.nodes);
  gather(kPeakTally, &JumpSums::peak, 1 / found.nodes);
  gather(kJumpDurationTally, &JumpSums::duration, 1);
  return found;
}

void note_sizes(const Table& sizes, std::size_t first, std::size_t count,
                const Observer& observer) {
  Table own{sizes.columns};
  for (std::size_t row = first; row < first + count; ++row) own.rows.push_back(sizes.rows[row]);
  std::stringstream text;
  write_aligned(own, [&](std::string_view piece) { text << piece; });
  for (std::string line; std::getline(text, line);) {
    if (!line.empty()) note(observer, "  " + line);
  }
}

std::vector<Cell> cells_of(const FittedTransition& fit) {
  std::vector<Cell> cells{std::string(name_of(fit.kind))};
  for (const Fitted& value : {fit.at, fit.inv_nu, fit.jump, fit.beta_over_nu, fit.z}) {
    for (const double number : {value.value, value.error})
      cells.push_back(std::isfinite(number) ? Cell(number) : Cell());
  }
  return cells;
}

}  // namespace

Table scaling_table(const EnsembleResult& result) {
  const Totals& totals = *result.totals;
  Table table =
      keyed_table(result, {"nodes", "samples", "at", "at_se", "width", "jump", "jump_se",
                           "duration", "duration_se", "peak_at", "peak_at_se", "peak", "peak_se"});
  for (const std::uint32_t point : points_by_row(totals.plan)) {
    for (std::uint32_t size = 0; size < totals.sizes.size(); ++size) {
      std::vector<Cell> cells{std::int64_t{totals.plan.sizes[size].nodes},
                              static_cast<std::int64_t>(realizations_of(totals, size, point))};
      for (const Tally* tally :
           {&kAtTally, &kJumpTally, &kJumpDurationTally, &kPeakAtTally, &kPeakTally}) {
        const Estimate value = estimate_of(totals, size, point, *tally);
        cells.insert(cells.end(), {cell_of(value.mean), cell_of(value.se)});
        if (tally == &kAtTally) cells.push_back(cell_of(value.sd));
      }
      table.rows.push_back(keyed_row(totals.plan, size, point, cells));
    }
  }
  return table;
}

std::vector<ScalingFit> fit_points(const Totals& totals) {
  std::vector<ScalingFit> fits;
  for (const std::uint32_t point : points_by_row(totals.plan)) {
    std::vector<SizeBins> sizes;
    for (std::uint32_t size = 0; size < totals.sizes.size(); ++size) {
      SizeBins bins = bins_of(totals, size, point);
      if (bins.bins.size() >= kFewestFittedInstances) sizes.push_back(std::move(bins));
    }
    RandomSequence random({totals.plan.seed}, Purpose::kResampling);
    fits.push_back(
        fit_scaling(std::move(sizes), [&](std::uint32_t bound) { return random.below(bound); }));
  }
  return fits;
}

Table fit_table(const EnsembleResult& result, std::span<const ScalingFit> fits,
                const Observer& observer) {
  const Plan& plan = result.totals->plan;
  const auto largest = static_cast<std::uint32_t>(
      std::ranges::max_element(plan.sizes, {}, &GraphSize::nodes) - plan.sizes.begin());
  const std::uint64_t nodes = plan.sizes[largest].nodes;
  const Table sizes = scaling_table(result);
  Table table = keyed_table(result, {"kind", "at", "at_se", "inv_nu", "inv_nu_se", "jump",
                                     "jump_se", "beta_over_nu", "beta_over_nu_se", "z", "z_se"});
  const std::vector<std::uint32_t> points = points_by_row(plan);
  for (std::size_t index = 0; index < points.size(); ++index) {
    const ScalingFit& fit = fits[index];
    const std::uint32_t point = points[index];
    table.rows.push_back(keyed_row(plan, largest, point, cells_of(fit.first)));
    if (fit.second) table.rows.push_back(keyed_row(plan, largest, point, cells_of(*fit.second)));
    if (fit.remark.empty()) continue;
    const Coordinates at = plan.coordinates(point);
    std::string line = fmt::format("{}, q = {:g}: {}", describe(plan.needs[at.need]),
                                   plan.sizes[largest].q[at.q], fit.remark);
    if (fit.wants_sizes) {
      line += fmt::format("; next, add sizes near {} and {} nodes, and take --instances {} or more",
                          4 * nodes, 16 * nodes, std::max(plan.instances, 1000U));
    }
    note(observer, line);
    if (fit.first.kind == TransitionKind::kUnclear)
      note_sizes(sizes, index * plan.sizes.size(), plan.sizes.size(), observer);
  }
  return table;
}

}  // namespace kperc
