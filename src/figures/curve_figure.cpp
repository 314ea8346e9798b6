#include "src/figures/curve_figure.hpp"

#include <algorithm>

#include "kperc/error.hpp"
#include "src/plot/facets.hpp"
#include "src/theory/axis.hpp"
#include "src/theory/plot_data.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

// A column that gets a panel, if the table has it.
struct Quantity {
  std::string column;
  std::string title;
};

struct Curves {
  std::string axis;
  // All that tells one curve from another.
  Columns keys;
  // What follows a column's name in that of its error bars; empty for a theory alone.
  std::string error;
  // Columns as in `theory` and `theory_jumps`, where the theory was solved again.
  Table lines;
  Table jumps;
};

// Null if the theory has values only at those given.
std::vector<double>* values_along(Settings& settings, const std::string& axis) {
  if (axis == "c")
    return settings.network.rho.size() < 2 ? &settings.network.c : &settings.network.rho;
  return axis == "p" ? &settings.grid.p : axis == "q" ? &settings.grid.q : nullptr;
}

void solve_again(Curves& curves, Settings settings, const Table& table) {
  const std::size_t given = distinct_values(table, curves.axis);
  std::vector<double> f = TheoryAxis("f").given(settings);
  std::vector<double>* values = curves.axis == "f" ? &f : values_along(settings, curves.axis);
  if (values == nullptr || given < 2 || settings.method == TheoryMethod::kMessagePassing) return;
  curves.jumps = theory_jumps(settings, curves.axis);

  const std::size_t wanted = smooth_count(given, table.rows.size());
  if (wanted <= given) return;
  const auto [low, high] = std::ranges::minmax(*values);
  *values = evenly_spaced(low, high, wanted);
  if (values == &f) replace_f(settings.grid, f);
  curves.lines = theory_table(settings);
  if (curves.lines.partial) throw Interrupted();
}

Panel quantity_panel(const Facet& facet, const Curves& all, const Quantity& quantity) {
  const std::string& column = quantity.column;
  Panel panel{.title = comma_joined({quantity.title, facet.title}),
              .x = axis_for(all.axis),
              .y = axis_for(column),
              .colours = facet.colours};
  const bool simulated = !all.error.empty();
  const std::string theory = simulated ? column + "_theory" : column;
  const bool predicted = facet.curves[0].rows.has(theory);
  const bool single = distinct_values(facet.curves[0].rows, all.axis) == 1;
  const Stroke stroke = single                                ? Stroke::kHighlight
                        : panel.x.whole_numbers && !simulated ? Stroke::kMarkersOnLine
                                                              : Stroke::kLine;
  bool jumped = false;
  for (const TableCurve& curve : facet.curves) {
    if (predicted) {
      Series line =
          curve.drawn(stroke,
                      all.lines.has(column)
                          ? points_of(rows_like(all.lines, curve.rows, all.keys), all.axis, column)
                          : points_of(curve.rows, all.axis, theory),
                      "theory");
      if (simulated) line.title = {};
      if (single && simulated) line.colour = kInk;
      const std::vector<Jump> jumps =
          jumps_in(rows_like(all.jumps, curve.rows, all.keys), all.axis, column);
      jumped = jumped || !jumps.empty();
      add_broken_line(panel, std::move(line), jumps);
    }
    if (simulated) {
      const std::string error =
          curve.rows.has(column + all.error) ? column + all.error : column + "_se";
      panel.series.push_back(curve.drawn(
          Stroke::kMarkers, points_of(curve.rows, all.axis, column, error), "simulation"));
      if (facet.curves.size() == 1) panel.series.back().title = "simulation";
    }
  }
  const std::string ink = single ? std::string(kInk) : legend_ink(facet.curves.size());
  if (predicted && simulated)
    panel.series.push_back({.stroke = stroke, .colour = ink, .title = "theory"});
  if (jumped) panel.series.push_back({.stroke = Stroke::kDotted, .colour = ink, .title = "jump"});
  return panel;
}

// A row of panels for each facet.
Figure quantity_figure(const Settings& settings, const Table& table, const Curves& all,
                       std::vector<Quantity> quantities) {
  std::erase_if(quantities, [&](const Quantity& quantity) { return !table.has(quantity.column); });
  const std::vector<Facet> facets = facets_of(table, all.keys);
  Figure figure{.title = setting_text(settings, table, {all.axis}), .columns = quantities.size()};
  if (!all.error.empty())
    figure.title +=
        all.error == "_se" ? "; simulation ± standard error" : "; simulation ± standard deviation";
  if (table.has("survival")) figure.title += ", over survivors";
  if (facets.size() > 6) figure.columns *= facets.size() % 3 == 0 ? 3 : 2;
  if (facets.size() == 1 && quantities.size() > 3) figure.columns = quantities.size() == 4 ? 2 : 3;
  for (const Facet& facet : facets) {
    for (const Quantity& quantity : quantities)
      figure.panels.push_back(quantity_panel(facet, all, quantity));
  }
  return figure;
}

Figure sizes_figure(const Settings& settings, const Table& table, const std::string& error) {
  Curves all{.keys = swept_columns(table), .error = table.has("ng_se") ? error : ""};
  all.axis = take_axis(all.keys, table, "p");
  if (all.error.empty() || table.has("ng_theory")) solve_again(all, settings, table);
  return quantity_figure(settings, table, all,
                         {{"n", "core"},
                          {"ng", "giant component"},
                          {"ng2", "second component"},
                          {"survival", "survival"},
                          {"duration", "duration of pruning"},
                          {"corona", "corona"},
                          {"chi", "susceptibility"}});
}

}  // namespace

Figure curve_figure(const Settings& settings, const Table& table) {
  return sizes_figure(settings, table, "_se");
}

Figure cascade_figure(const Settings& settings, const Table& table) {
  return quantity_figure(settings, table,
                         {.axis = "round", .keys = swept_columns(table), .error = "_se"},
                         {{"n", "nodes left"}, {"running", "realizations still losing nodes"}});
}

Figure spread_figure(const Settings& settings, const Table& table) {
  return sizes_figure(settings, table, "_sd");
}

}  // namespace kperc
