#include "src/figures/budget_figure.hpp"

#include <fmt/format.h>

#include "src/plot/sweep.hpp"

namespace kperc {

Figure budget_figure(const Settings& settings, std::vector<BudgetResult> results) {
  const bool single = results.size() == 1;
  if (single) results = compare_prefixes(settings, results.front());
  Panel panel;
  panel.x = {.label = "budget (reinforced nodes)", .low = 0, .whole_numbers = true};
  panel.y = axis_for("ng");
  const std::size_t count = results.front().standings.size();
  for (std::size_t index = 0; index < count; ++index) {
    std::string name = results.front().standings[index].name;
    if (single && index == 0) name += fmt::format(" for {}", results.back().budget);
    Series series = numbered_series(index, Stroke::kMarkersOnLine, name);
    for (const BudgetResult& result : results) {
      const RunningMean& ng = result.standings[index].ng;
      series.points.push_back(
          {static_cast<double>(result.budget), ng.mean, ng.error().value_or(0)});
    }
    panel.series.push_back(std::move(series));
  }
  const Table point{{"K", "p"},
                    {{std::int64_t{settings.grid.needs.front().k}, settings.grid.p.front()}}};
  return {.title = setting_text(settings, point, {}), .panels = {std::move(panel)}};
}

}  // namespace kperc
