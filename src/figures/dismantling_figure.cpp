#include "src/figures/dismantling_figure.hpp"

#include "src/plot/sweep.hpp"

namespace kperc {

Figure dismantling_figure(const Settings& settings, std::span<const Collapse> collapses) {
  // The weakest attacks take so many more that the others would crowd at the left.
  constexpr double kWidthInSets = 4;
  Panel panel;
  panel.x = {.label = "failed nodes",
             .low = 0,
             .high = kWidthInSets * std::max(collapses.front().steps.back().first, 1U),
             .whole_numbers = true};
  panel.y = {.label = "ordinary nodes in the core", .low = 0, .whole_numbers = true};
  for (const Collapse& collapse : collapses) {
    Series series = numbered_series(panel.series.size(), Stroke::kLine, collapse.name);
    for (const auto& [failures, left] : collapse.steps)
      series.points.push_back({1.0 * failures, 1.0 * left});
    panel.series.push_back(std::move(series));
  }
  const Need& need = settings.grid.needs.front();
  Table point{{"K"}, {{std::int64_t{need.k}}}};
  add_need_columns(need, point.columns);
  add_need_cells(need, point.rows.front());
  return {.title = setting_text(settings, point, {}), .panels = {std::move(panel)}};
}

}  // namespace kperc
