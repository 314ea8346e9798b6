// Shares a table's curves among panels, colours and markers.
#pragma once

#include <optional>
#include <vector>

#include "src/plot/sweep.hpp"

namespace kperc {

struct TableCurve {
  Table rows;
  PlotText name;
  // Its colour, marker and entry in the legend.
  Series style;

  // `kind` says what the points are, in the data file.
  [[nodiscard]] Series drawn(Stroke stroke, std::vector<PlotPoint> points,
                             const PlotText& kind = {}) const;
};

// The curves of one panel.
struct Facet {
  // What they have in common.
  PlotText title;
  std::vector<TableCurve> curves;
  // It replaces the legend when one number has many values.
  std::optional<PlotAxis> colours;
};

// A curve for each combination of the `keys`. At q = 0 all schemes give one curve.
Facet facet_of(const Table& table, const Columns& keys);

// The same, with a facet for each value of some keys if colours alone would not do. Each has the
// curve of q = 0 beside those of the schemes.
std::vector<Facet> facets_of(const Table& table, const Columns& keys);

// A line for each combination of `names`, with a dot at the `value` of each combination of `keys`.
Panel dot_panel(const Table& table, const Columns& names, const Columns& keys,
                const std::string& value, const std::string& error);

}  // namespace kperc
