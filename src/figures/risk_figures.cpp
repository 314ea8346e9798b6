#include "src/figures/risk_figures.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "src/plot/facets.hpp"

namespace kperc {
namespace {

// The mean and the standard deviation of `values` over the nodes that share a value of `by`. A NaN
// leaves its node out.
Panel panel_over_nodes(const Table& table, const std::string& by, const std::vector<double>& values,
                       const PlotText& title, PlotAxis y) {
  constexpr double kLongestLinearAxis = 60;
  struct Sums {
    double count = 0, sum = 0, squares = 0;
  };
  std::map<double, Sums> groups;
  const std::vector<double> keys = table.numbers(by);
  for (std::size_t node = 0; node < keys.size(); ++node) {
    const double value = values[node];
    if (std::isnan(value)) continue;
    Sums& group = groups[keys[node]];
    group = {group.count + 1, group.sum + value, group.squares + value * value};
  }
  Series series = numbered_series(0, Stroke::kMarkers, "");
  series.comment = title;
  for (const auto& [key, group] : groups) {
    const double mean = group.sum / group.count;
    series.points.push_back(
        {key, mean, std::sqrt(std::max(0.0, group.squares / group.count - mean * mean))});
  }
  return {.title = title,
          .x = {.label = by,
                .logarithmic = std::ranges::max(keys) > kLongestLinearAxis,
                .whole_numbers = true},
          .y = std::move(y),
          .series = {series}};
}

}  // namespace

Figure risk_figure(const Settings& settings, const Table& table) {
  const Need& need = settings.grid.needs[0];
  Table point{{"K", "p", "q"},
              {{std::int64_t{need.k}, settings.grid.p[0],
                reinforced_fractions(settings.schemes[0], settings.grid.q, table.rows.size())[0]}}};
  add_need_columns(need, point.columns);
  add_need_cells(need, point.rows[0]);
  if (settings.names_attacks) {
    point.columns.emplace_back("attack");
    point.rows[0].emplace_back(settings.attacks[0].name);
  }
  Figure figure{
      .title = setting_text(settings, point, {}) + "; mean ± standard deviation over nodes",
      .columns = 2};
  // The two often coincide, so each has its own panel.
  for (const std::string set : {"core", "giant"}) {
    std::vector<double> risks = table.numbers("in_" + set);
    for (double& risk : risks) risk = 1 - risk;
    figure.panels.push_back(
        panel_over_nodes(table, "degree", risks, "outside the " + set, {"risk", -0.03, 1.03}));
  }
  // A node outside the intact core has nothing to lose.
  const std::vector<double> intact = table.numbers("in_intact_core");
  for (const std::string column : {"pruned", "impact"}) {
    if (!table.has(column)) continue;
    std::vector<double> values = table.numbers(column);
    for (std::size_t node = 0; node < values.size(); ++node) {
      if (intact[node] == 0) values[node] = NAN;
    }
    const bool pruned = column == "pruned";
    for (const std::string by : {"degree", "coreness"}) {
      figure.panels.push_back(panel_over_nodes(
          table, by, values, pruned ? "pruned, if it did not fail" : "impact of its failure",
          {pruned ? "risk" : "core nodes lost", 0}));
    }
  }
  return figure;
}

Figure robustness_figure(const Settings& settings, const Table& table) {
  Columns keys = swept_columns(table);
  const std::string axis = take_axis(keys, table, "");
  Figure figure{.title = setting_text(settings, table, {}), .columns = 3};
  const PlotAxis area{"area under " + symbol("ng") + "(" + symbol("p") + ")"};
  if (axis.empty()) {
    const auto last = keys.end() - (keys.empty() ? 0 : 1);
    figure.panels = {dot_panel(table, {last, keys.end()}, {keys.begin(), last}, "area", "area_se")};
    figure.panels[0].x = area;
    return figure;
  }
  for (const Facet& facet : facets_of(table, keys)) {
    Panel panel{.title = facet.title, .x = axis_for(axis), .y = area, .colours = facet.colours};
    for (const TableCurve& curve : facet.curves)
      panel.series.push_back(
          curve.drawn(Stroke::kMarkersOnLine, points_of(curve.rows, axis, "area", "area_se")));
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

}  // namespace kperc
