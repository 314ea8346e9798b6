#include "src/tally/simulation_table.hpp"

#include "src/table/cells.hpp"

namespace kperc {

Table simulation_table(const EnsembleResult& result) {
  Table table{.columns = {"K", "p", "q", "c", "nodes", "realizations", "n", "n_sd", "n_se", "ng",
                          "ng_sd", "ng_se"},
              .metadata = result.metadata,
              .partial = result.partial};
  for (const Tally* tally : result.further_tallies) {
    table.columns.emplace_back(tally->column);
    table.columns.push_back(table.columns.back() + "_se");
  }
  if (result.names_schemes) table.columns.emplace_back("scheme");
  if (result.several_instances) table.columns.emplace_back("instances");
  if (!result.attacks.empty()) table.columns.emplace_back("attack");
  add_need_columns(result.needs.front(), table.columns);
  table.rows.reserve(result.points.size());
  auto further = result.further.begin();
  for (const PointResult& point : result.points) {
    std::vector<Cell>& row = table.rows.emplace_back();
    row.reserve(table.columns.size());
    row.emplace_back(std::int64_t{point.k});
    for (const double value : {point.p, point.q, point.c}) row.emplace_back(value);
    row.emplace_back(std::int64_t{point.nodes});
    row.emplace_back(static_cast<std::int64_t>(point.realizations));
    for (const Estimate& size : {point.n, point.ng}) {
      for (const auto& value : {size.mean, size.sd, size.se}) row.push_back(cell_of(value));
    }
    for (const auto end = further + std::ssize(result.further_tallies); further != end; ++further)
      row.insert(row.end(), {cell_of(further->mean), cell_of(further->se)});
    if (result.names_schemes) row.emplace_back(result.schemes[point.scheme]);
    if (result.several_instances) row.emplace_back(std::int64_t{point.instances});
    if (!result.attacks.empty()) row.emplace_back(result.attacks[point.attack]);
    add_need_cells(result.needs[point.need], row);
  }
  return table;
}

}  // namespace kperc
