#include "src/plot/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "src/table/display.hpp"

namespace kperc {
namespace {

constexpr double kAxisNameWidth = 34;
constexpr double kDigitWidth = 8;
constexpr double kRightMargin = 14;
constexpr double kTopMargin = 30;
constexpr double kBottomMargin = 50;
constexpr double kTitleHeight = 26;
constexpr double kLegendSample = 56;
constexpr double kLegendRow = 22;

// A generous guess, since the font is the viewer's.
double text_width(std::string_view markup) {
  return 0.56 * kFontPixels * static_cast<double>(display_width(without_markup(markup)));
}

std::vector<std::string> legend_of(const Panel& panel) {
  std::vector<std::string> titles;
  for (const Series& series : panel.series) {
    if (!series.title.empty()) titles.push_back(series.title);
  }
  return titles;
}

Scale scale_of(const PlotAxis& axis, double least, double most, double most_steps) {
  if (least > most) least = most = axis.low.value_or(axis.logarithmic ? 1 : 0);
  if (axis.logarithmic) return {least / 1.5, most * 1.5, 10};
  double low = axis.low.value_or(least);
  double high = axis.high.value_or(most);
  if (!(high - low > 1e-12)) {
    const double room = axis.whole_numbers || high == 0 ? 1 : 0.1 * std::abs(high);
    if (!axis.low) low -= room;
    high += room;
  }
  if (!axis.high) high += axis.headroom * (high - low);
  const double rough = (high - low) / most_steps;
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  double step = decade * (rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
  if (axis.whole_numbers) step = std::max(step, 1.0);
  // A little room keeps markers and lines at the ends off the frame.
  const double room = 0.025 * (high - low);
  return {axis.low ? low : low - room, axis.high ? high : high + room, step};
}

// The characters in the longest number on an axis; gnuplot spells 5e-05 as 5x10^-5.
std::size_t longest_tick(const Scale& scale) {
  std::size_t longest = 0;
  for (const int inwards : {0, 1}) {
    for (const double steps : {std::ceil(scale.low / scale.step) + inwards,
                               std::floor(scale.high / scale.step) - inwards}) {
      const std::string text = fmt::format("{:g}", steps * scale.step + 0.0);
      longest = std::max(longest, text.size() + (text.find('e') == std::string::npos ? 0 : 1));
    }
  }
  return longest;
}

Scale scale_along(const Panel& panel, bool vertical) {
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  for (const Series& series : panel.series) {
    for (const PlotPoint& point : series.points) {
      if (!std::isfinite(point.x) || !std::isfinite(point.y)) continue;
      const double bar =
          vertical && point.error > 0 && !(panel.y.logarithmic && point.error >= point.y)
              ? point.error
              : 0;
      least = std::min(least, (vertical ? point.y : point.x) - bar);
      most = std::max(most, (vertical ? point.y : point.x) + bar);
    }
  }
  if (vertical) return scale_of(panel.y, least, most, 8.01);
  const Scale scale = scale_of(panel.x, least, most, 6.01);
  return longest_tick(scale) <= 4 ? scale : scale_of(panel.x, least, most, 4.01);
}

double left_margin_of(const Figure& figure) {
  std::size_t longest = 4;
  for (const Panel& panel : figure.panels)
    longest = std::max(longest, panel.y.logarithmic ? 5 : longest_tick(y_scale(panel)));
  return kAxisNameWidth + kDigitWidth * static_cast<double>(longest);
}

}  // namespace

Layout lay_out(const Figure& figure) {
  const std::size_t count = figure.panels.size();
  const std::size_t columns = std::min(figure.columns, count);
  const double width = count == 1 ? 400 : count == 2 ? 310 : 260;
  double height = 0.78 * width;

  Layout layout{.left_margin = left_margin_of(figure), .frames = std::vector<Frame>(count)};
  std::vector<double> legend_widths(columns, 0);
  for (std::size_t i = 0; i < count; ++i) {
    const std::vector<std::string> legend = legend_of(figure.panels[i]);
    const bool last_in_row = (i + 1) % columns == 0 || i + 1 == count;
    if (figure.panels[i].colours && last_in_row) {
      layout.frames[i].colour_scale = true;
      legend_widths[i % columns] = std::max(legend_widths[i % columns], kColourScaleWidth);
    }
    if (legend.empty() || (!last_in_row && legend == legend_of(figure.panels[i + 1]))) continue;
    layout.frames[i].legend = true;
    height = std::max(height, kLegendRow * static_cast<double>(legend.size()));
    for (const std::string& title : legend) {
      double& widest = legend_widths[i % columns];
      widest = std::max(widest, kLegendSample + text_width(title) +
                                    (layout.frames[i].colour_scale ? kColourScaleWidth : 0));
    }
  }

  const double header = figure.title.empty() ? 0 : kTitleHeight;
  const double row_height = kTopMargin + height + kBottomMargin;
  double left = 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (i % columns == 0) left = 0;
    const std::size_t row = i / columns;
    Frame& frame = layout.frames[i];
    frame.left = left + layout.left_margin;
    frame.top = header + static_cast<double>(row) * row_height + kTopMargin;
    frame.width = width;
    frame.height = height;
    left = frame.left + width + kRightMargin + legend_widths[i % columns];
    layout.width = std::max({layout.width, left, frame.left + text_width(figure.panels[i].title)});
    layout.height = frame.top + height + kBottomMargin;
  }
  layout.width = std::ceil(std::max(layout.width, layout.left_margin + text_width(figure.title)));
  layout.height = std::ceil(layout.height);
  return layout;
}

Scale x_scale(const Panel& panel) { return scale_along(panel, false); }

Scale y_scale(const Panel& panel) { return scale_along(panel, true); }

}  // namespace kperc
