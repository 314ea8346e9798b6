// What a figure shows, apart from how gnuplot or Matplotlib is told to draw it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/plot/plot_text.hpp"

namespace kperc {

// A NaN breaks a line, and an error that is not positive draws no bar.
struct PlotPoint {
  double x = 0;
  double y = 0;
  double error = 0;
};

enum class Stroke { kLine, kDashed, kDotted, kMarkers, kMarkersOnLine, kHighlight };

inline constexpr std::string_view kInk = "#222222";

// Without points it is only an entry of the legend, and without a title it has no entry.
struct Series {
  Stroke stroke = Stroke::kLine;
  std::string colour{kInk};
  // Which marker, from 0.
  std::size_t shape = 0;
  PlotText title;
  std::vector<PlotPoint> points;
  // Says what the points are, in the data file.
  PlotText comment;
  // Of its markers, as a multiple of the usual size.
  double scale = 1;
  // A value on the panel's colour scale, which then gives the colour.
  std::optional<double> shade;
};

// Text centred on a place in the data's coordinates, then moved by some characters.
struct PlotLabel {
  PlotText text;
  double x = 0;
  double y = 0;
  double right = 0;
  double up = 0;
};

// A limit that is not given follows the data.
struct PlotAxis {
  PlotText label;
  std::optional<double> low;
  std::optional<double> high;
  bool logarithmic = false;
  bool whole_numbers = false;
  // Free space above the data, for labels, as a fraction of their range.
  double headroom = 0;
  // For a y axis of names, which stand at 0, -1, -2 and so on. Error bars then lie along x.
  std::vector<PlotText> names;
};

// A rectangle in the colour of its value, under all the series.
struct Tile {
  double left, right, bottom, top, value;
};

struct Panel {
  PlotText title;
  PlotAxis x;
  PlotAxis y;
  bool zero_line = false;
  std::vector<Series> series;
  std::vector<PlotLabel> labels;
  // The values of the tiles or the shades, in viridis.
  std::optional<PlotAxis> colours;
  std::vector<Tile> tiles;
};

// `kInside` is wherever it is clear of the data, and `kOutside` to the right of the panel.
enum class LegendPlace { kOutside, kInside, kTopLeft, kTopRight, kBottomLeft, kBottomRight, kNone };

// Panels fill rows from the left, and neighbours with the same legend share it.
struct Figure {
  PlotText title;
  // Fewer are used if the width is too small for them.
  std::size_t columns = 1;
  std::vector<Panel> panels;
  // In pixels at 96 an inch; zero for as much as it needs.
  double width = 0;
  double height = 0;
  LegendPlace legend = LegendPlace::kOutside;
};

// For things that have no order. The first seven are distinct to readers with any common colour
// blindness.
std::string series_colour(std::size_t index);

// The colour at a place from 0 to 1 along a scale.
std::string scale_colour(double place);

// The colour of a legend entry that explains a stroke of all `count` series.
std::string legend_ink(std::size_t count);

// A series with a colour and a marker of its own.
Series numbered_series(std::size_t index, Stroke stroke, const PlotText& name);

// A discontinuity, from the limit on the left to the limit on the right.
struct Jump {
  double x = 0;
  double below = 0;
  double above = 0;
};

// Adds `line`, whose points are sorted, broken at each jump, and the jumps as dotted lines.
void add_broken_line(Panel& panel, Series line, std::vector<Jump> jumps);

void sort_by_x(std::vector<PlotPoint>& points);

// "a" to "z", then "aa".
std::string panel_letter(std::size_t index);

}  // namespace kperc
