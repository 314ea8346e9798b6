#include "src/theory/plot_data.hpp"

#include <algorithm>

#include "host/transitions.hpp"
#include "src/base/observer.hpp"
#include "src/theory/model.hpp"

namespace kperc {

Table theory_jumps(const Settings& settings, std::string_view axis) {
  Table table{{"K", "p", "q", "c", "x_below", "x_above", "xg_below", "xg_above", "n_below",
               "n_above", "ng_below", "ng_above"}};
  if (axis != "p" && axis != "q" && axis != "c") throw UsageError("jumps lie along p, q or c");
  Grid grid = settings.grid;
  if (settings.method == TheoryMethod::kMessagePassing) return table;
  TheoryModel model(settings);
  model.add_key_columns(table);

  const Control control = axis == "p" ? Control::kP : axis == "q" ? Control::kQ : Control::kDensity;
  std::vector<double> range = mean_degrees_of(settings.network);
  if (control != Control::kDensity) {
    range = std::exchange(control == Control::kP ? grid.p : grid.q, {0});
  }
  if (range.empty()) return table;
  std::sort(range.begin(), range.end());
  for (const TheoryPoint& point : model.points(grid)) {
    if ((control == Control::kDensity && point.density > 0) || model.is_attacked(point)) continue;
    throw_if_stopped(settings.observer);
    const MeanField& field = model.field(point);
    for (const auto& [hybrid, place, below, above] :
         find_transitions(field, model.setting(point), control)) {
      const double at = control == Control::kDensity ? place * field.unit_degree() : place;
      if (!hybrid || at < range.front() || at > range.back()) continue;
      std::vector<Cell> row{std::int64_t{point.k},
                            point.p,
                            point.q,
                            model.mean_degree(point),
                            below.x,
                            above.x,
                            below.xg,
                            above.xg,
                            below.n,
                            above.n,
                            below.ng,
                            above.ng};
      row[table.index_of(axis)] = at;
      model.add_key_cells(row, point);
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

Table fixed_point_functions(const Settings& settings, std::size_t samples) {
  const Grid& grid = settings.grid;
  if (settings.method != TheoryMethod::kMeanField || samples < 2) {
    throw UsageError("the fixed-point functions need mean-field theory and two samples or more");
  }
  TheoryModel model(settings);
  const std::vector<TheoryPoint> points = model.points(grid);
  require_few_points({points.size(), samples});

  Table table{{"K", "p", "q", "c", "x", "f", "xg", "g"}};
  for (const TheoryPoint& point : points) {
    throw_if_stopped(settings.observer);
    const MeanField& field = model.field(point);
    const Setting setting = model.setting(point);
    const double root = field.largest_root(setting);
    for (std::size_t i = 0; i < samples; ++i) {
      const double x = static_cast<double>(i) / static_cast<double>(samples - 1);
      table.rows.push_back({std::int64_t{point.k}, point.p, point.q, model.mean_degree(point), x,
                            field.f(setting, x), x * root, field.g(setting, root, x * root)});
    }
  }
  return table;
}

}  // namespace kperc
