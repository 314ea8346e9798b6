#include "src/plot/legend.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace kperc {
namespace {

// Boxes that together cover all that is drawn in the panel.
std::vector<Box> ink_of(const Panel& panel, const Frame& frame, double font) {
  const auto across = [&](double x) {
    return frame.box.left + frame.box.width * std::clamp(frame.x.place_of(x), -1.0, 2.0);
  };
  const auto down = [&](double y) {
    return frame.box.bottom() - frame.box.height * std::clamp(frame.y.place_of(y), -1.0, 2.0);
  };
  std::vector<Box> ink;
  const double reach = 0.45 * font;
  const auto cover = [&](double left, double top, double right, double bottom) {
    ink.push_back({left - reach, top - reach, right - left + 2 * reach, bottom - top + 2 * reach});
  };
  if (panel.zero_line) cover(frame.box.left, down(0), frame.box.right(), down(0));
  for (const Tile& tile : panel.tiles)
    cover(across(tile.left), down(tile.top), across(tile.right), down(tile.bottom));
  for (const PlotLabel& label : panel.labels) {
    const double x = across(label.x) + 0.6 * font * label.right;
    const double y = down(label.y) - font * label.up;
    const double half = font * label.text.width() / 2;
    cover(x - half, y - font / 2, x + half, y + font / 2);
  }
  for (const Series& series : panel.series) {
    const bool joined = series.stroke != Stroke::kMarkers && series.stroke != Stroke::kHighlight;
    const PlotPoint* last = nullptr;
    for (const PlotPoint& point : series.points) {
      const PlotPoint* from =
          std::exchange(last, std::isfinite(point.x + point.y) ? &point : nullptr);
      if (last == nullptr) continue;
      const double x = across(point.x);
      const double y = down(point.y);
      const double bar = point.error > 0 ? point.error : 0;
      if (panel.y.names.empty()) cover(x, down(point.y + bar), x, down(point.y - bar));
      if (!panel.y.names.empty()) cover(across(point.x - bar), y, across(point.x + bar), y);
      if (!joined || from == nullptr) continue;
      const double right = across(from->x) - x;
      const double lower = down(from->y) - y;
      const int steps = static_cast<int>(2 * std::hypot(right, lower) / reach);
      for (int step = 1; step < steps; ++step) {
        const double part = static_cast<double>(step) / steps;
        cover(x + part * right, y + part * lower, x + part * right, y + part * lower);
      }
    }
  }
  return ink;
}

bool overlap(const Box& a, const Box& b) {
  return a.left < b.right() && b.left < a.right() && a.top < b.bottom() && b.top < a.bottom();
}

}  // namespace

Legend legend_of(const Panel& panel, std::size_t columns, double font) {
  Legend legend;
  for (const Series& series : panel.series) {
    if (!series.title.empty()) legend.entries.push_back(&series);
  }
  legend.rows = (legend.entries.size() + columns - 1) / columns;
  for (std::size_t index = 0; index < legend.entries.size(); ++index) {
    if (index % legend.rows == 0) legend.column_widths.push_back(0);
    const double width = kLegendSample + 2 * kLegendGap + legend.entries[index]->title.width();
    legend.column_widths.back() = std::max(legend.column_widths.back(), font * width);
  }
  for (const double width : legend.column_widths) legend.box.width += width;
  legend.box.height = font * kLineHeight * static_cast<double>(legend.rows);
  return legend;
}

bool same_entries(const Legend& one, const Legend& other) {
  return std::ranges::equal(one.entries, other.entries, [](const Series* a, const Series* b) {
    return a->title == b->title && a->colour == b->colour;
  });
}

bool place_inside(const Panel& panel, Frame& frame, LegendPlace place, double font) {
  // As shares of the free width and height: the corners in the order of `LegendPlace`, then the
  // middles of the sides.
  std::vector<std::pair<double, double>> spots{{0, 0},   {1, 0},   {0, 1},   {1, 1},
                                               {0.5, 0}, {1, 0.5}, {0, 0.5}, {0.5, 1}};
  std::vector<Box> ink;
  if (place == LegendPlace::kInside) {
    ink = ink_of(panel, frame, font);
  } else {
    spots = {spots[static_cast<int>(place) - static_cast<int>(LegendPlace::kTopLeft)]};
  }
  const double inset = 0.6 * font;
  for (const std::size_t columns : {1, 2, 3, 4}) {
    Legend legend = legend_of(panel, columns, font);
    const double free_width = frame.box.width - 2 * inset - legend.box.width;
    const double free_height = frame.box.height - 2 * inset - legend.box.height;
    if (free_width < 0 || free_height < 0) continue;
    for (const auto& [right, down] : spots) {
      legend.box.left = frame.box.left + inset + right * free_width;
      legend.box.top = frame.box.top + inset + down * free_height;
      if (std::ranges::any_of(ink, [&](const Box& box) { return overlap(box, legend.box); }))
        continue;
      frame.legend = legend;
      return true;
    }
  }
  return false;
}

}  // namespace kperc
