// Where a figure's panels, legends and ticks go. Lengths are in pixels at 96 an inch.
#pragma once

#include <vector>

#include "src/plot/figure.hpp"

namespace kperc {

inline constexpr double kFontPixels = 14;

inline constexpr double kColourScaleWidth = 64;

// The axes of one panel, measured from the figure's top left corner.
struct Frame {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;
  bool legend = false;
  bool colour_scale = false;
};

struct Layout {
  double width = 0;
  double height = 0;
  // Left of every frame, for the numbers and the name of its y axis.
  double left_margin = 0;
  std::vector<Frame> frames;
};

Layout lay_out(const Figure& figure);

struct Scale {
  double low = 0;
  double high = 1;
  // Between ticks; a factor on a logarithmic axis.
  double step = 0.2;
};

// Limits that hold the data, error bars included, unless the panel's axis sets its own.
Scale x_scale(const Panel& panel);
Scale y_scale(const Panel& panel);

}  // namespace kperc
