#include "src/figures/curve_figure.hpp"

#include <algorithm>

#include "kperc/error.hpp"
#include "src/plot/sweep.hpp"
#include "src/theory/plot_data.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

enum class ErrorBars { kStandardError, kStandardDeviation };

struct Curves {
  std::string axis;
  // What tells the series of one panel apart.
  Columns keys;
  bool simulated = false;
  // Columns as in `theory` and `theory_jumps`; no rows for a simulation alone.
  Table lines;
  Table jumps;
};

std::vector<double>& values_along(Settings& settings, const std::string& axis) {
  if (axis == "c")
    return settings.network.rho.size() < 2 ? settings.network.c : settings.network.rho;
  return axis == "p" ? settings.grid.p : settings.grid.q;
}

// The theory in a table of `compare`, under the names that `theory` gives it.
Table theory_columns(Table table) {
  if (!table.has("ng_theory")) return table;
  for (const std::string size : {"n", "ng"}) {
    std::swap(table.columns[table.index_of(size)], table.columns[table.index_of(size + "_theory")]);
  }
  return table;
}

void add_theory(Curves& curves, Settings settings, const Table& table) {
  curves.lines = theory_columns(table);
  const std::size_t given = distinct_values(table, curves.axis);
  const bool continuous = curves.axis == "p" || curves.axis == "q" || curves.axis == "c";
  if (!continuous || given < 2 || settings.method == TheoryMethod::kMessagePassing) return;
  curves.jumps = theory_jumps(settings, curves.axis);

  const std::size_t wanted = smooth_count(given, table.rows.size());
  if (wanted <= given) return;
  std::vector<double>& values = values_along(settings, curves.axis);
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  values = evenly_spaced(*low, *high, wanted);
  curves.lines = theory_table(settings);
  if (curves.lines.partial) throw Interrupted();
}

// `table` and `curves` hold this panel's rows alone.
Panel size_panel(const Table& table, const Curves& curves, const std::string& size,
                 ErrorBars bars) {
  Panel panel{.x = axis_for(curves.axis), .y = axis_for(size)};
  const bool predicted = !curves.lines.rows.empty() && size != "ng2";
  const bool single = distinct_values(table, curves.axis) == 1;
  const std::vector<Table> parts = split_by(table, curves.keys);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::string name = key_text(parts[i], curves.keys);
    if (predicted) {
      Series line = numbered_series(i, parts.size(), Stroke::kLine, name);
      line.comment = comma_joined({"theory", name});
      line.points = points_of(rows_like(curves.lines, parts[i], curves.keys), curves.axis, size);
      if (curves.simulated) line.title.clear();
      if (single) line.stroke = Stroke::kHighlight;
      if (single && curves.simulated) line.colour = kInk;
      if (curves.axis == "K" && !curves.simulated) line.stroke = Stroke::kMarkersOnLine;
      add_broken_line(panel, std::move(line),
                      jumps_in(rows_like(curves.jumps, parts[i], curves.keys), curves.axis, size));
    }
    if (curves.simulated) {
      Series markers = numbered_series(i, parts.size(), Stroke::kMarkers, name);
      markers.comment = comma_joined({"simulation", name});
      if (parts.size() == 1) markers.title = "simulation";
      markers.points = points_of(parts[i], curves.axis, size,
                                 size + (bars == ErrorBars::kStandardError ? "_se" : "_sd"));
      panel.series.push_back(std::move(markers));
    }
  }
  const std::string ink = single ? std::string(kInk) : legend_ink(parts.size());
  if (predicted && curves.simulated) {
    panel.series.push_back(
        {.stroke = single ? Stroke::kHighlight : Stroke::kLine, .colour = ink, .title = "theory"});
  }
  if (predicted && !curves.jumps.rows.empty()) {
    panel.series.push_back({.stroke = Stroke::kDotted, .colour = ink, .title = "jump"});
  }
  use_colour_scale(panel, parts, curves.keys);
  return panel;
}

Figure sizes_figure(const Settings& settings, const Table& table, ErrorBars bars) {
  Curves all{.keys = swept_columns(settings, table), .simulated = table.has("ng_se")};
  all.axis = take_axis(all.keys, table, "p");
  const Columns row_key = take_panel_key(all.keys, table);
  if (!all.simulated || table.has("ng_theory")) add_theory(all, settings, table);

  Columns sizes{"n", "ng"};
  if (table.has("ng2")) sizes.emplace_back("ng2");
  Figure figure{.title = setting_text(settings, table, {all.axis}), .columns = sizes.size()};
  if (all.simulated) {
    figure.title += bars == ErrorBars::kStandardError ? "; simulation ± standard error"
                                                      : "; simulation ± standard deviation";
  }
  const std::vector<Table> rows = split_by(table, row_key);
  if (rows.size() > 6) figure.columns *= rows.size() % 3 == 0 ? 3 : 2;
  for (const Table& row : rows) {
    const Curves curves{all.axis, all.keys, all.simulated, rows_like(all.lines, row, row_key),
                        rows_like(all.jumps, row, row_key)};
    for (const std::string& size : sizes) {
      figure.panels.push_back(size_panel(row, curves, size, bars));
      const std::string subject = size == "n"    ? "core"
                                  : size == "ng" ? "giant component"
                                                 : "second component";
      figure.panels.back().title = comma_joined({subject, key_text(row, row_key)});
    }
  }
  return figure;
}

}  // namespace

Figure curve_figure(const Settings& settings, const Table& table) {
  return sizes_figure(settings, table, ErrorBars::kStandardError);
}

Figure spread_figure(const Settings& settings, const Table& table) {
  return sizes_figure(settings, table, ErrorBars::kStandardDeviation);
}

}  // namespace kperc
