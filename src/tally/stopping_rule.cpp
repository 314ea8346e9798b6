#include "src/tally/stopping_rule.hpp"

#include <algorithm>
#include <bit>

#include "src/tally/estimates.hpp"

namespace kperc {

std::uint64_t next_decision(std::uint64_t realizations) {
  const std::uint64_t step = std::max<std::uint64_t>(256, std::bit_floor(realizations) / 2);
  return (realizations / step + 1) * step;
}

bool stop_precise_points(Totals& totals, std::uint32_t size, std::uint64_t realizations) {
  const std::optional<double> target = totals.plan.target_se;
  if (!target || next_decision(realizations - 1) != realizations) return false;
  bool any = false;
  std::vector<std::uint64_t>& stopped_at = totals.sizes[size].stopped_at;
  for (std::uint32_t point = 0; point < stopped_at.size(); ++point) {
    if (stopped_at[point] != kNeverStopped) continue;
    const std::optional<double> error = estimate_of(totals, size, point, kGiantTally).se;
    if (!error || *error >= *target) continue;
    stopped_at[point] = realizations;
    any = true;
  }
  return any;
}

}  // namespace kperc
