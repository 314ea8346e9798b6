// Where a figure's panels, legends and ticks go. Lengths are in pixels at 96 an inch, from the top
// left corner.
#pragma once

#include <vector>

#include "src/plot/figure.hpp"
#include "src/plot/scale.hpp"

namespace kperc {

inline constexpr double kPixelsPerInch = 96;
inline constexpr double kPixelsPerCm = kPixelsPerInch / 2.54;
inline constexpr double kScreenFont = 14;

// These are in font sizes.
inline constexpr double kLineHeight = 1.3;
inline constexpr double kLegendSample = 1.6;
inline constexpr double kLegendGap = 0.5;

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
};

// Its entries fill columns from the top.
struct Legend {
  std::vector<const Series*> entries;
  std::size_t rows = 0;
  std::vector<double> column_widths;
  Box box;
};

struct Frame {
  // The axes.
  Box box;
  // Left of them, for the numbers and the name of the y axis.
  double margin = 0;
  // In lines, with the panel's letter.
  std::vector<PlotText> title;
  Scale x, y, colours;
  std::vector<Tick> x_ticks, y_ticks;
  // Empty unless the bar of colours stands beside this panel.
  std::vector<Tick> colour_ticks;
  Legend legend;
};

struct Layout {
  double width = 0;
  double height = 0;
  double font = kScreenFont;
  // Of markers, as a multiple of the size that suits the font.
  double marker_scale = 1;
  std::size_t columns = 1;
  std::vector<PlotText> title;
  std::vector<Frame> frames;
};

// It points into the figure. Throws a `UsageError` if the figure's size cannot hold it.
Layout lay_out(const Figure& figure);

// That of the series, or of its shade.
std::string colour_of(const Series& series, const Frame& frame);

}  // namespace kperc
