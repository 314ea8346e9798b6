#include "src/measures/risk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "kernels/csr.hpp"
#include "kernels/reference/reference.hpp"
#include "kperc/error.hpp"
#include "src/compute/jobs.hpp"
#include "src/graph/coreness.hpp"
#include "src/io/labels.hpp"
#include "src/table/cells.hpp"

namespace kperc {

std::vector<NodeFacts> facts_of_nodes(const Settings& settings) {
  const GraphSource source = source_of(settings);
  const Task task = make_task(settings, source, {});
  const Jobs jobs(task, 0);
  const Call call = jobs.calls_for(std::array{0U}).front();
  Job job = jobs.job_for(call, 0, 1);
  job.attack = nullptr;
  job.sampling = Sampling::kBernoulli;
  const Instance instance(job, 0);

  // Nothing is left to chance: nodes are reinforced only if they always are, and need the least
  // that they can.
  const double q = task.plan.sizes[0].q[0];
  const Need& need = task.plan.needs[0];
  Point intact = instance.points[0];
  intact.spared = kCertain;
  if (!job.scheme) intact.reinforced = q == 1 ? kCertain : 0;
  intact.others = need.f == 1 || (need.f > 0 && intact.other_k < need.k) ? kCertain : 0;
  const reference::Configuration configuration = reference::sample(job, instance, intact, 0);
  const Csr rows = build_csr(*instance.graph, intact.links);
  const std::vector<bool> in_core = reference::percolate(rows, intact.k, configuration).in_core;

  const std::vector<std::uint32_t> shells = coreness(rows);
  const Labels labels = source.labels(rows.nodes());
  std::vector<NodeFacts> nodes(rows.nodes());
  for (NodeId node = 0; node < rows.nodes(); ++node) {
    nodes[node] = {labels[node], rows.degree(node), shells[node],
                   !job.scheme                      ? q
                   : configuration.reinforced[node] ? 1
                                                    : 0,
                   in_core[node] ? 1 : 0};
  }
  return nodes;
}

Table risk_table(const EnsembleResult& result, std::span<const NodeFacts> nodes) {
  const Totals& totals = *result.totals;
  const bool has_impact = totals.plan.has(&kImpactCounter);
  Table table{.columns = {"node", "degree", "coreness", "in_core", "in_giant", "in_core_se",
                          "in_giant_se", "pruned", "pruned_se", "in_intact_core", "reinforced"},
              .metadata = result.metadata,
              .partial = result.partial};
  if (has_impact) table.columns.insert(table.columns.end(), {"impact", "impact_se"});
  const PointResult& point = result.points.front();
  table.metadata.insert(table.metadata.end(),
                        {{"realizations", static_cast<std::int64_t>(point.realizations)},
                         {"n", point.n.mean.value_or(0)},
                         {"ng", point.ng.mean.value_or(0)}});
  // Each gives the counts of the nodes, when asked for them in order.
  const auto reader = [&](const Counter& counter, std::uint16_t series) {
    return [left = counts_of(totals, 0, 0, counter, series)](std::size_t node) mutable {
      return left.empty() || left[0].index != node ? 0
                                                   : std::exchange(left, left.subspan(1))[0].value;
    };
  };
  auto in_core = reader(kNodeCounter, kInCoreSeries);
  auto in_giant = reader(kNodeCounter, kInGiantSeries);
  auto pruned = reader(kNodeCounter, kPrunedSeries);
  auto standing = reader(kNodeCounter, kStandingSeries);
  auto impact = reader(kImpactCounter, kImpactSeries);
  auto impact_squares = reader(kImpactCounter, kImpactSquaresSeries);
  const auto share_and_error = [](Int128 count, Int128 trials) {
    const double share = static_cast<double>(count) / static_cast<double>(trials);
    return std::pair(
        trials < 1 ? Cell() : share,
        trials < 2 ? Cell() : std::sqrt(share * (1 - share) / static_cast<double>(trials - 1)));
  };
  table.rows.reserve(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const NodeFacts& facts = nodes[node];
    const auto core = share_and_error(in_core(node), point.realizations);
    const auto giant = share_and_error(in_giant(node), point.realizations);
    const auto lost = share_and_error(pruned(node), standing(node));
    std::vector<Cell>& row = table.rows.emplace_back();
    row.reserve(table.columns.size());
    row.assign({facts.label, std::int64_t{facts.degree}, std::int64_t{facts.coreness}, core.first,
                giant.first, core.second, giant.second, lost.first, lost.second,
                facts.in_intact_core < 0 ? Cell() : std::int64_t{facts.in_intact_core},
                facts.reinforced < 0 ? Cell() : facts.reinforced});
    if (!has_impact) continue;
    const Estimate loss = estimate({impact(node), impact_squares(node)}, point.realizations, 1);
    row.insert(row.end(), {cell_of(loss.mean), cell_of(loss.se)});
  }
  return table;
}

Table riskiest(Table nodes, std::uint64_t count) {
  const std::size_t column = nodes.index_of(nodes.has("impact") ? "impact" : "pruned");
  const std::size_t intact = nodes.index_of("in_intact_core");
  if (!nodes.has("impact"))
    std::erase_if(nodes.rows, [&](const std::vector<Cell>& row) {
      return row[intact] == Cell(std::int64_t{0});
    });
  std::ranges::stable_sort(nodes.rows,
                           [&](const auto& a, const auto& b) { return a[column] > b[column]; });
  nodes.rows.resize(std::min(count, nodes.rows.size()));
  return nodes;
}

}  // namespace kperc
