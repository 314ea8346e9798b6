#include "src/measures/robustness.hpp"

#include "src/measures/point_keys.hpp"
#include "src/table/cells.hpp"

namespace kperc {

Table robustness_table(const EnsembleResult& result) {
  const Totals& totals = *result.totals;
  const bool several_sizes = totals.sizes.size() > 1;
  Table table = keyed_table(result, {"area", "area_se"});
  if (several_sizes) table.columns.emplace_back("nodes");
  for (std::uint32_t size = 0; size < totals.sizes.size(); ++size) {
    for (const std::uint32_t point : points_by_row(totals.plan)) {
      const Estimate area = estimate_of(totals, size, point, kAreaTally);
      table.rows.push_back(
          keyed_row(totals.plan, size, point, {cell_of(area.mean), cell_of(area.se)}));
      if (several_sizes)
        table.rows.back().emplace_back(std::int64_t{totals.plan.sizes[size].nodes});
    }
  }
  return table;
}

}  // namespace kperc
