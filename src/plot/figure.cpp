#include "src/plot/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace kperc {

std::string series_colour(std::size_t index) {
  // Okabe and Ito's palette without the yellow that is lost on white, then four dark colours.
  static constexpr std::array kDistinct{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                        "#e69f00", "#56b4e9", "#555555", "#882255",
                                        "#999933", "#332288", "#8c510a"};
  return kDistinct[index % kDistinct.size()];
}

std::string scale_colour(double place) {
  static constexpr std::array<std::array<double, 3>, 5> kRamp{
      {{68, 1, 84}, {62, 74, 137}, {38, 130, 142}, {53, 183, 121}, {180, 222, 44}}};
  place = std::clamp(place, 0.0, 1.0) * (kRamp.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), kRamp.size() - 2);
  std::string colour = "#";
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const double level = std::lerp(kRamp[below][channel], kRamp[below + 1][channel], place - below);
    colour += fmt::format("{:02x}", std::lround(level));
  }
  return colour;
}

std::string legend_ink(std::size_t count) {
  return count == 1 ? series_colour(0) : std::string(kInk);
}

Series numbered_series(std::size_t index, Stroke stroke, const PlotText& name) {
  return {.stroke = stroke,
          .colour = series_colour(index),
          .shape = index,
          .title = name,
          .comment = name};
}

void add_broken_line(Panel& panel, Series line, std::vector<Jump> jumps) {
  std::sort(jumps.begin(), jumps.end(), [](const Jump& a, const Jump& b) { return a.x < b.x; });
  Series dotted{.stroke = Stroke::kDotted,
                .colour = line.colour,
                .comment = "jumps of " + line.comment,
                .shade = line.shade};
  const std::vector<PlotPoint> smooth = std::exchange(line.points, {});
  auto next = smooth.begin();
  for (const auto& [x, below, above] : jumps) {
    // Rounding decides which branch a point at the very jump is on, so it is left out.
    constexpr double kRounding = 1e-9;
    for (; next != smooth.end() && next->x < x + kRounding; ++next) {
      if (next->x < x - kRounding) line.points.push_back(*next);
    }
    line.points.insert(line.points.end(), {{x, below}, {x, NAN}, {x, above}});
    dotted.points.insert(dotted.points.end(), {{x, below}, {x, above}, {x, NAN}});
  }
  line.points.insert(line.points.end(), next, smooth.end());
  panel.series.push_back(std::move(line));
  if (!jumps.empty()) panel.series.push_back(std::move(dotted));
}

void sort_by_x(std::vector<PlotPoint>& points) {
  std::stable_sort(points.begin(), points.end(),
                   [](const PlotPoint& a, const PlotPoint& b) { return a.x < b.x; });
}

std::string panel_letter(std::size_t index) {
  const std::string letter(1, static_cast<char>('a' + index % 26));
  return index < 26 ? letter : panel_letter(index / 26 - 1) + letter;
}

}  // namespace kperc
