// The range of an axis, and its ticks.
#pragma once

#include <vector>

#include "src/plot/figure.hpp"

namespace kperc {

struct Scale {
  double low = 0;
  double high = 1;
  bool logarithmic = false;

  // From 0 at `low` to 1 at `high`, and back.
  [[nodiscard]] double place_of(double value) const;
  [[nodiscard]] double value_at(double place) const;
};

// Limits that hold the data, error bars included, unless the panel's axis sets its own.
Scale x_scale(const Panel& panel);
Scale y_scale(const Panel& panel);
Scale colour_scale(const Panel& panel);

// A minor one has no text.
struct Tick {
  double at = 0;
  PlotText text;
};

enum class Direction { kAcross, kUp };

// As many as suit an axis that is `length` font sizes long.
std::vector<Tick> ticks_of(const PlotAxis& axis, const Scale& scale, double length,
                           Direction direction);

// Of their texts, in font sizes.
double widest_of(const std::vector<Tick>& ticks);

}  // namespace kperc
