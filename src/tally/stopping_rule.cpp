#include "src/tally/stopping_rule.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace kperc {

std::uint64_t next_decision(std::uint64_t realizations) {
  const std::uint64_t step = std::max<std::uint64_t>(256, std::bit_floor(realizations) / 2);
  return (realizations / step + 1) * step;
}

Estimate giant_estimate(const Totals& totals, std::uint32_t size, std::uint32_t point) {
  const Plan& plan = totals.plan;
  Estimate giant = estimate_of(totals, size, point, kGiantTally);
  if (!plan.expects_rare || !giant.se || !giant.mean) return giant;
  const Coordinates at = plan.coordinates(point);
  const double p = plan.p[at.p];
  const double q = plan.sizes[size].q[at.q];
  const bool same_reinforced = q == 0 || plan.schemes[at.scheme].name != "random";
  if (q == 1 || (same_reinforced && (p == 0 || p == 1))) return giant;
  const double farthest = std::max(*giant.mean, std::min(1.0, p + q) - *giant.mean);
  const double unseen = farthest / static_cast<double>(realizations_of(totals, size, point));
  giant.se = std::sqrt(*giant.se * *giant.se + unseen * unseen);
  return giant;
}

bool stop_precise_points(Totals& totals, std::uint32_t size, std::uint64_t realizations) {
  const std::optional<double> target = totals.plan.target_se;
  if (!target || next_decision(realizations - 1) != realizations) return false;
  bool any = false;
  std::vector<std::uint64_t>& stopped_at = totals.sizes[size].stopped_at;
  for (std::uint32_t point = 0; point < stopped_at.size(); ++point) {
    if (stopped_at[point] != kNeverStopped) continue;
    const std::optional<double> error = giant_estimate(totals, size, point).se;
    if (!error || *error >= *target) continue;
    stopped_at[point] = realizations;
    any = true;
  }
  return any;
}

}  // namespace kperc
