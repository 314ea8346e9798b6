#include "src/plot/facets.hpp"

#include <algorithm>
#include <cmath>

namespace kperc {
namespace {

constexpr std::size_t kMostColours = 7;
constexpr std::size_t kLongestLegend = 11;

// Removes and returns the rows of q = 0 under the first scheme, and drops those of the others.
Table take_unreinforced(Table& table, const Columns& keys) {
  Table bare{table.columns};
  if (std::ranges::count(keys, "scheme") == 0 || std::ranges::count(keys, "q") == 0) return bare;
  const std::size_t q = table.index_of("q");
  const auto is_bare = [&](const std::vector<Cell>& row) { return row[q] == Cell(0.0); };
  std::ranges::copy_if(table.rows, std::back_inserter(bare.rows), is_bare);
  std::erase_if(table.rows, is_bare);
  return bare.rows.empty() ? bare : rows_like(bare, bare, {"scheme"});
}

// Removes and returns the columns that get a panel for each value.
Columns take_panel_keys(Columns& keys, const Table& table) {
  constexpr std::size_t kMostValues = 6;
  constexpr std::size_t kMostPanels = 18;
  Columns taken;
  std::size_t panels = 1;
  // Schemes are there to be compared, so they share a panel for as long as they can.
  for (const char* column : {"K", "other_K", "in_K", "out_K", "layer_K", "alpha", "c", "p", "share",
                             "f", "q", "w", "nodes", "attack"}) {
    const bool colours_do = split_by(table, keys).size() <= kMostColours;
    if (keys.size() < 2 || (colours_do && (!taken.empty() || column == std::string_view("attack"))))
      break;
    const std::size_t values = distinct_values(table, column);
    if (values > kMostValues || panels * values > kMostPanels || std::erase(keys, column) == 0)
      continue;
    taken.emplace_back(column);
    panels *= values;
  }
  return taken;
}

// `whole` decides how files are named.
Facet styled_curves(const Table& table, const Columns& keys, const Table& whole) {
  std::vector<Table> parts = split_by(table, keys);
  const bool ordered = keys.size() == 1 && !std::isnan(table.numbers(keys[0])[0]);
  Facet facet;
  if (ordered && parts.size() > kLongestLegend) facet.colours = axis_for(keys[0]);
  for (std::size_t index = 0; index < parts.size(); ++index) {
    const PlotText name = key_text(parts[index], keys, whole);
    Series style = numbered_series(index, Stroke::kMarkers, name);
    if (facet.colours) {
      style = {.shade = parts[index].numbers(keys[0])[0]};
    } else if (ordered && parts.size() > kMostColours) {
      style.colour =
          scale_colour(static_cast<double>(index) / static_cast<double>(parts.size() - 1));
    }
    facet.curves.push_back({std::move(parts[index]), name, std::move(style)});
  }
  return facet;
}

std::vector<Facet> share_curves(Table table, Columns keys, bool among_panels) {
  const Table bare = take_unreinforced(table, keys);
  Columns common;
  if (!bare.rows.empty() && among_panels && distinct_values(table, "q") == 1) {
    std::erase(keys, "q");
    common = {"q"};
  }
  const Columns panel_keys = among_panels ? take_panel_keys(keys, table) : Columns();
  common.insert(common.begin(), panel_keys.begin(), panel_keys.end());
  const auto beyond_reinforcement = [](Columns columns) {
    std::erase(columns, "q");
    std::erase(columns, "scheme");
    return columns;
  };
  std::vector<Facet> facets;
  for (const Table& part : split_by(table, panel_keys)) {
    Facet& facet = facets.emplace_back(styled_curves(part, keys, table));
    facet.title = key_text(part, common, table);
    const std::vector<Table> bare_parts = split_by(
        rows_like(bare, part, beyond_reinforcement(panel_keys)), beyond_reinforcement(keys));
    for (std::size_t index = 0; index < bare_parts.size(); ++index) {
      const PlotText name = comma_joined(
          {"unreinforced", key_text(bare_parts[index], beyond_reinforcement(keys), table)});
      Series style = numbered_series(facet.curves.size(), Stroke::kMarkers, name);
      if (index == 0) style.colour = kInk;
      facet.curves.insert(facet.curves.begin() + static_cast<std::ptrdiff_t>(index),
                          {bare_parts[index], name, style});
    }
  }
  return facets;
}

}  // namespace

Series TableCurve::drawn(Stroke stroke, std::vector<PlotPoint> points, const PlotText& kind) const {
  Series series = style;
  series.stroke = stroke;
  series.points = std::move(points);
  series.comment = comma_joined({kind, name});
  return series;
}

Facet facet_of(const Table& table, const Columns& keys) {
  return share_curves(table, keys, false).at(0);
}

std::vector<Facet> facets_of(const Table& table, const Columns& keys) {
  return share_curves(table, keys, true);
}

Panel dot_panel(const Table& table, const Columns& names, const Columns& keys,
                const std::string& value, const std::string& error) {
  Panel panel{.x = axis_for(value)};
  const std::vector<Table> lines = split_by(table, names);
  for (const Table& line : lines) panel.y.names.push_back(key_text(line, names, table));
  const Facet facet = facet_of(table, keys);
  for (const TableCurve& curve : facet.curves) {
    // Each has its own height within a line, so that equal values do not hide each other.
    const double offset = 0.6 * ((static_cast<double>(panel.series.size()) + 0.5) /
                                     static_cast<double>(facet.curves.size()) -
                                 0.5);
    Series& dots = panel.series.emplace_back(curve.drawn(Stroke::kMarkers, {}));
    for (std::size_t line = 0; line < lines.size(); ++line) {
      for (const PlotPoint& dot :
           points_of(rows_like(curve.rows, lines[line], names), value, value, error))
        dots.points.push_back({dot.x, -static_cast<double>(line) - offset, dot.error});
    }
  }
  return panel;
}

}  // namespace kperc
