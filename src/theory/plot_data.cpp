#include "src/theory/plot_data.hpp"

#include <algorithm>

#include "src/base/observer.hpp"
#include "src/theory/axis.hpp"
#include "src/theory/model.hpp"

namespace kperc {

Table theory_jumps(Settings settings, std::string_view name) {
  Table table{{"K", "p", "q", "c", "x_below", "x_above", "xg_below", "xg_above", "n_below",
               "n_above", "ng_below", "ng_above"}};
  const TheoryAxis axis(name);
  std::vector<double> range = axis.given(settings);
  if (settings.method == TheoryMethod::kMessagePassing || range.empty()) return table;
  std::sort(range.begin(), range.end());
  axis.keep_one(settings.grid);
  TheoryModel model(settings);
  model.add_key_columns(table);
  for (const TheoryPoint& point : model.points(settings.grid.p, settings.grid.q)) {
    if (axis.control == Control::kDensity && point.density > 0) continue;
    throw_if_stopped(settings.observer);
    const FieldLine line{model.field(point), model.setting(point), axis.control,
                         settings.observer.stop};
    for (const auto& [hybrid, place, below, above] : find_transitions(line)) {
      const double at = shown_place(line, place);
      if (!hybrid || at < range.front() || at > range.back()) continue;
      std::vector<Cell> row{std::int64_t{model.need(point).k},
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
      model.add_key_cells(row, point);
      row[table.index_of(name)] = at;
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

Table fixed_point_functions(const Settings& settings, std::size_t samples) {
  if (settings.method != TheoryMethod::kMeanField || samples < 2) {
    throw UsageError("the fixed-point functions need mean-field theory and two samples or more");
  }
  TheoryModel model(settings);
  const std::vector<TheoryPoint> points = model.points(settings.grid.p, settings.grid.q);
  require_few_points({points.size(), samples});

  Table table{{"K", "p", "q", "c", "x", "f", "xg", "g"}};
  for (const TheoryPoint& point : points) {
    throw_if_stopped(settings.observer);
    const FieldCore core = model.field(point).core(model.setting(point));
    const double root = core.solution().x;
    for (std::size_t i = 0; i < samples; ++i) {
      const double x = static_cast<double>(i) / static_cast<double>(samples - 1);
      table.rows.push_back({std::int64_t{model.need(point).k}, point.p, point.q,
                            model.mean_degree(point), x, core.f(x), x * root, core.g(x * root)});
    }
  }
  return table;
}

}  // namespace kperc
