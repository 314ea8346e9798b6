#include "src/figures/gain_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "kperc/error.hpp"
#include "src/plot/facets.hpp"
#include "src/theory/plot_data.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

// Mean field's jumps along q, and its giant component at q = 0, from which benefits are measured.
struct GainJumps {
  Table jumps;
  Table start;
};

bool uses_mean_field(const Settings& settings) {
  return !settings.gain.simulate && settings.method == TheoryMethod::kMeanField;
}

// Mean field is cheap enough to be solved again on a grid that shows no corners.
Table smooth_curves(Settings settings, const Table& curve) {
  const std::size_t given = distinct_values(curve, "q");
  const std::size_t wanted = smooth_count(given, curve.rows.size());
  if (!uses_mean_field(settings) || given < 2 || wanted <= given) return curve;
  const auto [low, high] = std::ranges::minmax(curve.numbers("q"));
  settings.grid.q = evenly_spaced(low, high, wanted);
  settings.grid.q_given = true;
  settings.gain.curve = true;
  Table smooth = gain_table(settings);
  if (smooth.partial) throw Interrupted();
  return smooth;
}

GainJumps find_gain_jumps(Settings settings, const Table& curve) {
  if (!uses_mean_field(settings)) return {};
  const std::vector<double> q = curve.numbers("q");
  const auto [low, high] = std::minmax_element(q.begin(), q.end());
  settings.grid.q = {*low, *high};
  GainJumps found{.jumps = theory_jumps(settings, "q")};
  if (found.jumps.rows.empty()) return {};
  settings.grid.q = {0};
  found.start = theory_table(settings);
  if (found.start.partial) throw Interrupted();
  return found;
}

std::vector<Jump> jumps_of_curve(const GainJumps& all, const Table& curve, const Columns& keys) {
  const Table table = rows_like(all.jumps, curve, keys);
  if (table.rows.empty()) return {};
  const double start = rows_like(all.start, curve, keys).numbers("ng").front();
  const double alpha = curve.numbers("alpha").front();
  const double w = std::fmax(curve.numbers("w").front(), 0);
  std::vector<Jump> jumps = jumps_in(table, "q", "ng");
  for (Jump& jump : jumps) {
    const double offset = start + w * std::pow(jump.x, alpha);
    jump.below -= offset;
    jump.above -= offset;
  }
  return jumps;
}

// `keys` tell all the figure's curves apart.
Panel gain_panel(const Settings& settings, const Facet& facet, const Table& optima,
                 const GainJumps& all_jumps, const Columns& keys, OptimumInLegend legend) {
  const std::string column = settings.gain.w.empty() ? "benefit" : "gain";
  Panel panel{.title = facet.title,
              .x = axis_for("q"),
              .y = axis_for(column),
              .zero_line = true,
              .colours = facet.colours};
  std::vector<Series> dots;
  bool jumped = false;
  for (const TableCurve& curve : facet.curves) {
    const std::vector<PlotPoint> best =
        points_of(rows_like(optima, curve.rows, keys), "q_opt", "gain");
    Series series = curve.drawn(Stroke::kLine, points_of(curve.rows, "q", column, "gain_se"));
    if (!best.empty() && legend == OptimumInLegend::kYes && !facet.colours)
      series.title =
          comma_joined({curve.name, symbol("q_opt") + fmt::format(" = {:.3g}", best[0].x)});
    if (settings.gain.simulate || series.points.size() == 1) series.stroke = Stroke::kMarkers;
    // Among markers of its own colour an optimum would be lost.
    if (!best.empty()) {
      dots.push_back({.stroke = Stroke::kHighlight,
                      .colour = settings.gain.simulate ? std::string(kInk) : series.colour,
                      .points = best,
                      .comment = comma_joined({"optimum", curve.name}),
                      .shade = series.shade});
    }
    const std::vector<Jump> jumps = jumps_of_curve(all_jumps, curve.rows, keys);
    jumped |= !jumps.empty();
    add_broken_line(panel, std::move(series), jumps);
  }
  const std::string ink =
      settings.gain.simulate ? std::string(kInk) : legend_ink(facet.curves.size());
  if (jumped) panel.series.push_back({.stroke = Stroke::kDotted, .colour = ink, .title = "jump"});
  if (dots.empty()) return panel;
  if (dots.size() == 1) {
    const PlotPoint best = dots[0].points[0];
    panel.y.headroom = 0.08;
    panel.labels.push_back({symbol("q_opt"), best.x, best.y, 0.3, 0.8});
  }
  // Equal optima show as rings, the largest drawn first.
  for (auto dot = dots.begin(); dot != dots.end(); ++dot) {
    const auto coincides = [&](const Series& other) {
      return std::abs(other.points[0].x - dot->points[0].x) < 1e-3 &&
             std::abs(other.points[0].y - dot->points[0].y) < 1e-4;
    };
    if (!settings.gain.simulate)
      dot->scale += 0.6 * static_cast<double>(std::count_if(dot + 1, dots.end(), coincides));
  }
  panel.series.insert(panel.series.end(), dots.begin(), dots.end());
  panel.series.push_back({.stroke = Stroke::kHighlight, .colour = ink, .title = "optimum"});
  return panel;
}

// Markers alone, since the optimum leaps.
Figure optimum_figure(const Settings& settings, const Table& optima, const std::string& axis,
                      const Columns& keys) {
  Figure figure{.title = setting_text(settings, optima, {}), .columns = 2};
  const Facet facet = facet_of(optima, keys);
  for (const std::string& column :
       settings.gain.w.empty() ? Columns{"w_b", "w_c"} : Columns{"q_opt", "gain"}) {
    Panel panel{.x = axis_for(axis), .y = axis_for(column), .colours = facet.colours};
    for (const TableCurve& curve : facet.curves)
      panel.series.push_back(
          curve.drawn(Stroke::kMarkers, points_of(curve.rows, axis, column, column + "_se")));
    panel.title = column == "w_b"    ? "below it, reinforce the most"
                  : column == "w_c"  ? "above it, reinforce nothing"
                  : column == "gain" ? "greatest gain"
                                     : "best fraction";
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

}  // namespace

Figure gain_figure(const Settings& settings, const GainTables& tables, OptimumInLegend legend) {
  const Columns all_keys = swept_columns(tables.optimum);
  Columns keys = all_keys;
  const std::string longest = take_axis(keys, tables.optimum, "");
  constexpr std::size_t kMostCurves = 12;
  if (!settings.gain.curve && distinct_values(tables.optimum, longest) > kMostCurves) {
    return optimum_figure(settings, tables.optimum, longest, keys);
  }
  const GainJumps jumps = find_gain_jumps(settings, tables.curve);
  Figure figure{.title = setting_text(settings, tables.curve, {"q"}), .columns = 2};
  if (settings.gain.simulate) figure.title += "; simulation ± standard error";
  for (const Facet& facet : facets_of(smooth_curves(settings, tables.curve), all_keys))
    figure.panels.push_back(gain_panel(settings, facet, tables.optimum, jumps, all_keys, legend));
  if (figure.panels.size() == 1) figure.panels[0].title = std::exchange(figure.title, "");
  return figure;
}

}  // namespace kperc
