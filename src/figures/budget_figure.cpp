#include "src/figures/budget_figure.hpp"

#include <fmt/format.h>

#include "src/plot/sweep.hpp"

namespace kperc {

Figure budget_figure(const Settings& settings, Objective objective,
                     std::vector<BudgetResult> results) {
  const bool single = results.size() == 1;
  if (single) results = compare_prefixes(settings, objective, results.front());
  Panel panel;
  panel.x = {.label = "budget (reinforced nodes)", .low = 0, .whole_numbers = true};
  panel.y = axis_for(column_of(objective));
  const std::size_t count = results.front().standings.size() - 1;
  const RunningMean& unaided = results.front().standings.back().size;
  for (std::size_t index = 0; index < count; ++index) {
    std::string name = results.front().standings[index].name;
    if (single && index == 0) name += fmt::format(" for {}", results.back().budget);
    Series series = numbered_series(index, Stroke::kMarkersOnLine, name);
    series.points.push_back({0, unaided.mean, unaided.error().value_or(0)});
    for (const BudgetResult& result : results) {
      const RunningMean& size = result.standings[index].size;
      series.points.push_back(
          {static_cast<double>(result.budget), size.mean, size.error().value_or(0)});
    }
    panel.series.push_back(std::move(series));
  }
  panel.series.push_back(
      {.stroke = Stroke::kDashed,
       .title = "no reinforcement",
       .points = {{0, unaided.mean}, {1.0 * results.back().budget, unaided.mean}}});
  const Need& need = settings.grid.needs.front();
  const std::vector<double>& p = settings.grid.p;
  Table point{{"K", "p"}, {{std::int64_t{need.k}, p.front()}}};
  add_need_columns(need, point.columns);
  add_need_cells(need, point.rows.front());
  if (p.size() == 1)
    return {.title = setting_text(settings, point, {}), .panels = {std::move(panel)}};
  const auto [low, high] = std::ranges::minmax(p);
  return {.title = setting_text(settings, point, {"p"}) + ", mean over " + symbol("p") +
                   fmt::format(" = {:g} to {:g}", low, high),
          .panels = {std::move(panel)}};
}

}  // namespace kperc
