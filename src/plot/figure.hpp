// What a figure shows, apart from how gnuplot is told to draw it. All text is in gnuplot's enhanced
// markup, so anything that a user typed must first pass through `literal`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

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
  std::string title;
  std::vector<PlotPoint> points;
  // Says what the points are, in the data file.
  std::string comment;
  // Of its markers, as a multiple of the usual size.
  double scale = 1;
};

// Text centred on a place in the data's coordinates, then moved by some characters.
struct PlotLabel {
  std::string text;
  double x = 0;
  double y = 0;
  double right = 0;
  double up = 0;
};

// A limit that is not given follows the data.
struct PlotAxis {
  std::string label;
  std::optional<double> low;
  std::optional<double> high;
  bool logarithmic = false;
  bool whole_numbers = false;
  // Free space above the data, for labels, as a fraction of their range.
  double headroom = 0;
};

// Viridis from `low` to `high`. It stands where the legend would.
struct ColourScale {
  std::string label;
  double low = 0;
  double high = 1;
};

// A rectangle in the colour of its value, under all the series.
struct Tile {
  double left, right, bottom, top, value;
};

struct Panel {
  std::string title;
  PlotAxis x;
  PlotAxis y;
  bool zero_line = false;
  std::vector<Series> series;
  std::vector<PlotLabel> labels;
  std::optional<ColourScale> colours;
  std::vector<Tile> tiles;
};

// Panels fill rows from the left. Each legend stands to the right of its panel, outside the axes,
// unless the next panel in the row has the same one.
struct Figure {
  std::string title;
  std::size_t columns = 1;
  std::vector<Panel> panels;
};

// Markup that shows `text` as it is.
std::string literal(std::string_view text);

// Markup for a column's name as a physicist writes it, such as an italic n with a subscript g.
std::string symbol(std::string_view column);

// The text that markup shows, roughly, for measuring it and for comments.
std::string without_markup(std::string_view markup);

// The colour of one of `count` series. Readers with any common colour blindness can tell them
// apart.
std::string series_colour(std::size_t index, std::size_t count);

// The colour at a place from 0 to 1 along a `ColourScale`.
std::string scale_colour(double place);

// The colour of a legend entry that explains a stroke of all `count` series.
std::string legend_ink(std::size_t count);

// One of `count` series, with its own colour and marker.
Series numbered_series(std::size_t index, std::size_t count, Stroke stroke,
                       const std::string& name);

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
