#include "src/tally/estimates.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace kperc {
namespace {

std::size_t slot_of(const Plan& plan, std::uint32_t point, const Tally& tally) {
  return point * plan.tallies.size() + plan.index_of(&tally);
}

std::optional<double> error_of_instances(const Totals& totals, std::uint32_t size,
                                         std::uint32_t point, const Tally& tally, NodeId divisor) {
  const SizeTotals& state = totals.sizes[size];
  const auto cap = static_cast<double>(totals.cap());
  if (!state.pooled_sums.empty()) {
    const auto finished =
        std::ranges::count(state.done, DoneSpans{{0, totals.cap(), totals.plan.points()}});
    const auto error =
        estimate(state.pooled_sums[slot_of(totals.plan, point, tally)], finished, divisor).se;
    return error ? std::optional(*error / cap) : std::nullopt;
  }
  const std::vector<Group> groups = groups_of(totals, size, point, tally);

  if (!pools_instances(totals.plan, totals.cap()) ||
      std::ranges::count(groups, totals.cap(), &Group::count) != std::ssize(groups))
    return error_between(groups, divisor);
  // To the last digit what a run without a checkpoint gives.
  Moments pooled;
  for (const Group& group : groups) pooled += {group.sum, group.sum * group.sum};
  const auto error = estimate(pooled, groups.size(), divisor).se;
  return error ? std::optional(*error / cap) : std::nullopt;
}

// How far a realization's n or n_g can lie from their mean.
double farthest_outcome(const Plan& plan, std::uint32_t size, std::uint32_t point, double mean) {
  const Coordinates at = plan.coordinates(point);
  const double p = plan.p[at.p];
  const double q = plan.sizes[size].q[at.q];
  const double f = plan.needs[at.need].f;
  const bool same_reinforced = q == 0 || plan.schemes[at.scheme].name != "random";
  if (q == 1 || (same_reinforced && (p == 0 || (p == 1 && (f == 0 || f == 1))))) return 0;
  return std::max(mean, std::min(1.0, p + q) - mean);
}

}  // namespace

std::vector<std::uint64_t> instance_realizations(const Totals& totals, std::uint32_t size,
                                                 std::uint32_t point) {
  const SizeTotals& state = totals.sizes[size];
  std::vector<std::uint64_t> counts(state.done.size());
  for (std::size_t instance = 0; instance < counts.size(); ++instance)
    counts[instance] = count_done(state.done[instance], point, state.stopped_at[point]);
  return counts;
}

std::uint64_t realizations_of(const Totals& totals, std::uint32_t size, std::uint32_t point) {
  const std::vector<std::uint64_t> counts = instance_realizations(totals, size, point);
  return std::reduce(counts.begin(), counts.end());
}

std::uint64_t samples_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                         const Tally& tally) {
  if (!totals.plan.has(tally.given)) return realizations_of(totals, size, point);
  return totals.sizes[size].moments[slot_of(totals.plan, point, *tally.given)].sum;
}

std::vector<Group> groups_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                             const Tally& tally) {
  const SizeTotals& state = totals.sizes[size];
  const bool conditional = totals.plan.has(tally.given);
  const std::size_t slot = slot_of(totals.plan, point, tally);
  const std::size_t count_slot = conditional ? slot_of(totals.plan, point, *tally.given) : 0;
  const std::vector<std::uint64_t> counts = instance_realizations(totals, size, point);
  std::vector<Group> groups;
  for (std::size_t instance = 0; instance < counts.size(); ++instance) {
    const auto sum_at = [&](std::size_t at) {
      return state.instance_sums.empty()
                 ? state.moments[at].sum
                 : state.instance_sums[instance * state.moments.size() + at];
    };
    if (counts[instance] == 0) continue;
    groups.push_back({sum_at(slot), conditional ? static_cast<std::uint64_t>(sum_at(count_slot))
                                                : counts[instance]});
  }
  return groups;
}

Estimate estimate_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                     const Tally& tally) {
  const Plan& plan = totals.plan;
  const NodeId divisor = tally.unit == Unit::kNodes && !tally.descends ? plan.sizes[size].nodes : 1;
  const std::uint64_t samples = samples_of(totals, size, point, tally);
  Estimate result =
      estimate(totals.sizes[size].moments[slot_of(plan, point, tally)], samples, divisor);
  if (plan.instances > 1) result.se = error_of_instances(totals, size, point, tally, divisor);
  for (std::optional<double>* value : {&result.mean, &result.sd, &result.se}) {
    if (tally.descends && *value) **value *= unit_of(plan, size, point, tally);
  }
  if (plan.expects_rare && result.se && result.mean &&
      (&tally == &kCoreTally || &tally == &kGiantTally)) {
    const double unseen =
        farthest_outcome(plan, size, point, *result.mean) / static_cast<double>(samples);
    if (unseen > 0) result.se = std::sqrt(*result.se * *result.se + unseen * unseen);
  }
  return result;
}

bool rests_on_few(const Totals& totals, std::uint32_t size, std::uint32_t point) {
  constexpr double kFew = 10;
  // No normal distribution would put a realization this many deviations out.
  constexpr double kFarOut = 4;
  const Plan& plan = totals.plan;
  const SizeTotals& state = totals.sizes[size];
  const std::uint64_t samples = samples_of(totals, size, point, kGiantTally);
  const auto count = static_cast<double>(samples);
  if (plan.has(&kSurvivalTally))
    return samples > 1 && count < kFew && samples < realizations_of(totals, size, point);
  const Moments& moments = state.moments[slot_of(plan, point, kGiantTally)];
  const Estimate giant = estimate(moments, samples, 1);
  if (!giant.mean || !giant.sd || moments.sum == 0) return false;
  // Of saved work only a bound is known, which is tight where the rest have no giant.
  double farthest =
      static_cast<double>(moments.squares) / static_cast<double>(moments.sum) - *giant.mean;
  if (!state.giants.empty())
    farthest = std::max({farthest, state.giants[point].most - *giant.mean,
                         *giant.mean - state.giants[point].least});
  const double ratio = farthest / *giant.sd;
  return farthest > std::sqrt(plan.sizes[size].nodes) && ratio > kFarOut &&
         count < kFew * ratio * ratio;
}

}  // namespace kperc
