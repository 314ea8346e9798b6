#include "src/figures/risk_figures.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "src/plot/sweep.hpp"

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
              {{std::int64_t{settings.grid.K[0]}, settings.grid.p[0],
                reinforced_fractions(settings.schemes[0], settings.grid.q, table.rows.size())[0]}}};
  if (settings.names_attacks) {
    point.columns.emplace_back("attack");
    point.rows[0].emplace_back(settings.attacks[0].name);
  }
  Figure figure{
      .title = setting_text(settings, point, {}) + "; mean ± standard deviation over nodes",
      .columns = 2};
  for (const std::string by : {"degree", "coreness"}) {
    const bool logarithmic = std::ranges::max(table.numbers(by)) > kLongestLinearAxis;
    Panel panel{.title = "risk by " + by,
                .x = {.label = by, .logarithmic = logarithmic, .whole_numbers = !logarithmic},
                .y = {"risk", -0.03, 1.03}};
    for (const bool giant : {false, true}) {
      Series series = numbered_series(giant ? 1 : 0, 2, Stroke::kMarkers,
                                      giant ? "outside the giant" : "outside the core");
      series.comment = series.title;
      // The two often coincide.
      series.scale = giant ? 0.8 : 1.7;
      series.points = risk_by(table, by, giant ? "in_giant" : "in_core");
      if (logarithmic) std::erase_if(series.points, [](const PlotPoint& at) { return at.x == 0; });
      panel.series.push_back(std::move(series));
    }
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

Figure robustness_figure(const Settings& settings, const Table& table) {
  Columns keys = swept_columns(settings, table);
  const std::string axis = take_axis(keys, table, "q");
  if (table.has("graph")) keys.emplace_back("graph");
  Panel panel{.title = "area under " + symbol("ng") + "(" + symbol("p") + ")",
              .x = axis_for(axis),
              .y = {"area"}};
  const std::vector<Table> parts = split_by(table, keys);
  for (std::size_t index = 0; index < parts.size(); ++index) {
    Series series =
        numbered_series(index, parts.size(), Stroke::kMarkersOnLine, key_text(parts[index], keys));
    series.comment = key_text(parts[index], keys);
    series.points = points_of(parts[index], axis, "area", "area_se");
    panel.series.push_back(std::move(series));
  }
  Settings titled = settings;
  if (table.has("graph")) titled.network.path.clear();
  return {.title = setting_text(titled, table, {axis}), .panels = {panel}};
}

}  // namespace kperc
