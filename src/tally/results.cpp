#include "src/tally/results.hpp"

#include <fmt/format.h>

#include <limits>

#include "src/tally/stopping_rule.hpp"

namespace kperc {
namespace {

PointResult point_result(const Totals& totals, std::uint32_t size, std::uint32_t point) {
  const Plan& plan = totals.plan;
  const GraphSize& axes = plan.sizes[size];
  const Coordinates at = plan.coordinates(point);
  PointResult result{
      .nodes = axes.nodes,
      .scheme = at.scheme,
      .attack = at.attack,
      .k = plan.K[at.k],
      .p = plan.p[at.p],
      .q = axes.q[at.q],
      .c = axes.c[at.c],
      .realizations = realizations_of(totals, size, point),
      .instances = static_cast<std::uint32_t>(groups_of(totals, size, point, kCoreTally).size()),
      .n = estimate_of(totals, size, point, kCoreTally),
      .ng = giant_estimate(totals, size, point)};
  if (plan.second) result.ng2 = estimate_of(totals, size, point, kSecondTally);
  if (plan.paired) result.benefit = estimate_of(totals, size, point, plan.tallies() - 1);
  return result;
}

// A cell's integers are signed, so the upper half of the seeds become text.
Cell seed_cell(std::uint64_t seed) {
  if (seed > std::numeric_limits<std::int64_t>::max()) return std::to_string(seed);
  return static_cast<std::int64_t>(seed);
}

}  // namespace

EnsembleResult result_heading(const Plan& plan, const Shard& shard) {
  EnsembleResult result{.names_schemes = plan.names_schemes,
                        .several_instances = plan.instances > 1,
                        .second = plan.second};
  for (const SchemeLabel& scheme : plan.schemes) result.schemes.push_back(scheme.name);
  for (const SchemeLabel& attack :
       std::span(plan.attacks).first(plan.names_attacks ? plan.attacks.size() : 0))
    result.attacks.push_back(attack.name);
  result.metadata.emplace_back("seed", seed_cell(plan.seed));
  result.metadata.emplace_back("stream", plan.stream);
  result.metadata.emplace_back("graph_fingerprint", fmt::format("{:016x}", plan.graph));
  if (shard.count > 1) result.metadata.emplace_back("shard", to_string(shard));
  return result;
}

std::vector<PointResult> point_results(const Totals& totals) {
  if (totals.plan.descends()) return {};
  const std::vector<std::uint32_t> order = points_by_row(totals.plan);
  std::vector<PointResult> results;
  results.reserve(order.size() * totals.sizes.size());
  for (std::uint32_t size = 0; size < totals.sizes.size(); ++size) {
    for (const std::uint32_t point : order) results.push_back(point_result(totals, size, point));
  }
  return results;
}

}  // namespace kperc
