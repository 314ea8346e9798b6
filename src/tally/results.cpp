#include "src/tally/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "src/base/observer.hpp"

namespace kperc {
namespace {

PointResult point_result(const Totals& totals, std::uint32_t size, std::uint32_t point) {
  const Plan& plan = totals.plan;
  const GraphSize& axes = plan.sizes[size];
  const Coordinates at = plan.coordinates(point);
  const std::vector<std::uint64_t> counts = instance_realizations(totals, size, point);
  PointResult result{
      .nodes = axes.nodes,
      .scheme = at.scheme,
      .attack = at.attack,
      .need = at.need,
      .k = plan.needs[at.need].k,
      .p = plan.p[at.p],
      .q = axes.q[at.q],
      .c = axes.c[at.c],
      .realizations = std::reduce(counts.begin(), counts.end()),
      .instances = static_cast<std::uint32_t>(counts.size() - std::ranges::count(counts, 0U)),
      .n = estimate_of(totals, size, point, kCoreTally),
      .ng = estimate_of(totals, size, point, kGiantTally)};
  if (plan.has(&kBenefitTally)) result.benefit = estimate_of(totals, size, point, kBenefitTally);
  return result;
}

// A cell's integers are signed, so the upper half of the seeds become text.
Cell seed_cell(std::uint64_t seed) {
  if (seed > std::numeric_limits<std::int64_t>::max()) return std::to_string(seed);
  return static_cast<std::int64_t>(seed);
}

}  // namespace

EnsembleResult result_heading(const Plan& plan, const Shard& shard) {
  EnsembleResult result{.needs = plan.needs,
                        .names_schemes = plan.names_schemes,
                        .several_instances = plan.instances > 1};
  for (const Tally* tally : plan.tallies) {
    if (!tally->column.empty() && tally != &kCoreTally && tally != &kGiantTally)
      result.further_tallies.push_back(tally);
  }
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

void note_shaky_errors(const Totals& totals, const Observer& observer) {
  std::size_t shaky = 0;
  std::string first;
  for (std::uint32_t size = 0; size < totals.sizes.size() && !totals.plan.descends(); ++size) {
    for (std::uint32_t point = 0; point < totals.plan.points(); ++point) {
      if (rests_on_few(totals, size, point) && shaky++ == 0)
        first = describe_point(totals.plan, size, point);
    }
  }
  if (shaky == 0) return;
  note(observer, fmt::format("the errors at {} ({}{}) rest on fewer than ten rare outcomes, as "
                             "happens beside a jump, and may be far too small; raise -R",
                             shaky > 1 ? fmt::format("{} points", shaky) : "one point",
                             shaky > 1 ? "the first is " : "", first));
}

EnsembleResult result_of(Totals totals) {
  EnsembleResult result = result_heading(totals.plan, totals.shard);
  const std::vector<std::uint32_t> order = points_by_row(totals.plan);
  for (std::uint32_t size = 0; size < totals.sizes.size() && !totals.plan.descends(); ++size) {
    for (const std::uint32_t point : order) {
      result.points.push_back(point_result(totals, size, point));
      for (const Tally* tally : result.further_tallies)
        result.further.push_back(estimate_of(totals, size, point, *tally));
    }
  }
  result.totals = std::make_shared<const Totals>(std::move(totals));
  return result;
}

}  // namespace kperc
