#include "src/measures/point_keys.hpp"

#include <algorithm>

namespace kperc {
namespace {

std::vector<std::pair<const char*, Cell>> later_keys(const Plan& plan, std::uint32_t size,
                                                     std::uint32_t point) {
  const Coordinates at = plan.coordinates(point);
  std::vector<std::pair<const char*, Cell>> keys;
  if (plan.p.size() > 1 || !plan.descends()) keys.emplace_back("p", plan.p[at.p]);
  if (plan.sizes[size].c.size() > 1 || !plan.descends())
    keys.emplace_back("c", plan.sizes[size].c[at.c]);
  if (plan.names_schemes) keys.emplace_back("scheme", plan.schemes[at.scheme].name);
  if (plan.names_attacks) keys.emplace_back("attack", plan.attacks[at.attack].name);
  std::ranges::move(need_keys(plan.needs[at.need]), std::back_inserter(keys));
  return keys;
}

}  // namespace

Table keyed_table(const EnsembleResult& result, std::vector<std::string> columns) {
  Table table{
      .columns = std::move(columns), .metadata = result.metadata, .partial = result.partial};
  table.columns.insert(table.columns.begin(), {"K", "q"});
  for (const auto& key : later_keys(result.totals->plan, 0, 0))
    table.columns.emplace_back(key.first);
  return table;
}

std::vector<Cell> keyed_row(const Plan& plan, std::uint32_t size, std::uint32_t point,
                            const std::vector<Cell>& cells) {
  const Coordinates at = plan.coordinates(point);
  std::vector<Cell> row{std::int64_t{plan.needs[at.need].k}, plan.sizes[size].q[at.q]};
  row.insert(row.end(), cells.begin(), cells.end());
  for (const auto& key : later_keys(plan, size, point)) row.push_back(key.second);
  return row;
}

}  // namespace kperc
