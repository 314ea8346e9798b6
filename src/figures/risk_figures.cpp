#include "src/figures/risk_figures.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "src/plot/facets.hpp"

namespace kperc {
namespace {

// The mean and the standard deviation over the nodes that share a value of `by`.
std::vector<PlotPoint> risk_by(const Table& table, const std::string& by,
                               const std::string& column) {
  struct Sums {
    double count = 0, sum = 0, squares = 0;
  };
  std::map<double, Sums> groups;
  for (const PlotPoint& node : points_of(table, by, column)) {
    Sums& group = groups[node.x];
    group = {group.count + 1, group.sum + 1 - node.y, group.squares + (1 - node.y) * (1 - node.y)};
  }
  std::vector<PlotPoint> points;
  points.reserve(groups.size());
  for (const auto& [value, group] : groups) {
    const double mean = group.sum / group.count;
    points.push_back(
        {value, mean, std::sqrt(std::max(0.0, group.squares / group.count - mean * mean))});
  }
  return points;
}

}  // namespace

Figure risk_figure(const Settings& settings, const Table& table) {
  constexpr double kLongestLinearAxis = 60;
  Table point{{"K", "p", "q"},
              {{std::int64_t{settings.grid.needs[0].k}, settings.grid.p[0],
                reinforced_fractions(settings.schemes[0], settings.grid.q, table.rows.size())[0]}}};
  if (settings.names_attacks) {
    point.columns.emplace_back("attack");
    point.rows[0].emplace_back(settings.attacks[0].name);
  }
  Figure figure{
      .title = setting_text(settings, point, {}) + "; mean ± standard deviation over nodes",
      .columns = 2};
  // The two risks often coincide, so each has its own row of panels.
  for (const std::string set : {"core", "giant"}) {
    for (const std::string by : {"degree", "coreness"}) {
      const bool logarithmic = std::ranges::max(table.numbers(by)) > kLongestLinearAxis;
      Series series = numbered_series(set == "core" ? 0 : 1, Stroke::kMarkers, "");
      series.points = risk_by(table, by, "in_" + set);
      figure.panels.push_back(
          {.title = "outside the " + set,
           .x = {.label = by, .logarithmic = logarithmic, .whole_numbers = true},
           .y = {"risk", -0.03, 1.03},
           .series = {series}});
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
