#include "src/plot/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kperc/error.hpp"
#include "src/plot/legend.hpp"

namespace kperc {
namespace {

// 8.25 points, for a figure that is no wider than a page.
constexpr double kPrintFont = 11;
constexpr double kPageWidth = 19 * kPixelsPerCm;
constexpr double kPageHeight = 22 * kPixelsPerCm;

// These are in font sizes.
constexpr double kAxisName = 2.4;
constexpr double kUnderAxes = 3.2;
constexpr double kColourBar = 2.2;
constexpr double kRoomyWidth = 14;
constexpr double kLeastSide = 4;

// Arranges the panels in so many columns. `room` is the share of each panel's y range that is added
// above it for a legend.
class Arranger {
 public:
  Arranger(const Figure& figure, std::size_t columns, const std::vector<double>& room)
      : figure_(figure),
        count_(figure.panels.size()),
        rows_((count_ + columns - 1) / columns),
        font_(figure.width > 0 && figure.width <= kPageWidth ? kPrintFont : kScreenFont),
        layout_{.font = font_, .columns = columns, .frames = std::vector<Frame>(count_)} {
    for (std::size_t index = 0; index < count_; ++index) set_scales(index, room[index]);
    choose_legends();
    // Ticks, margins and the size of the axes depend on each other, and soon settle.
    width_ = count_ == 1 ? 400 : count_ == 2 ? 310 : 260;
    height_ = 0.78 * width_;
    for (int pass = 0; pass < 3; ++pass) {
      set_ticks();
      set_widths();
      set_heights(std::ranges::max(room));
    }
  }

  [[nodiscard]] const Layout& layout() const { return layout_; }

 private:
  [[nodiscard]] bool ends_row(std::size_t index) const {
    return (index + 1) % layout_.columns == 0 || index + 1 == count_;
  }

  [[nodiscard]] bool legends_are_outside() const { return figure_.legend == LegendPlace::kOutside; }

  void set_scales(std::size_t index, double room) {
    const Panel& panel = figure_.panels[index];
    Frame& frame = layout_.frames[index];
    frame.x = x_scale(panel);
    frame.y = y_scale(panel);
    frame.y.high = frame.y.value_at(1 + room);
    frame.colours = colour_scale(panel);
  }

  // Of equal legends, one outside stands after the last in a row, and one inside in the first.
  void choose_legends() {
    for (std::size_t index = 0; index < count_ && figure_.legend != LegendPlace::kNone; ++index) {
      const Legend legend = legend_of(figure_.panels[index], 1, font_);
      const auto is_repeated = [&](std::size_t other) {
        return same_entries(legend, legend_of(figure_.panels[other], 1, font_));
      };
      const bool shared = legends_are_outside() ? !ends_row(index) && is_repeated(index + 1)
                                                : index > 0 && is_repeated(index - 1);
      if (!shared) layout_.frames[index].legend = legend;
    }
  }

  void set_ticks() {
    for (std::size_t index = 0; index < count_; ++index) {
      const Panel& panel = figure_.panels[index];
      Frame& frame = layout_.frames[index];
      frame.x_ticks = ticks_of(panel.x, frame.x, width_ / font_, Direction::kAcross);
      frame.y_ticks = ticks_of(panel.y, frame.y, height_ / font_, Direction::kUp);
      const double top = y_scale(panel).value_at(1 + 1e-9);
      std::erase_if(frame.y_ticks, [&](const Tick& tick) { return tick.at > top; });
      if (panel.colours && ends_row(index))
        frame.colour_ticks =
            ticks_of(*panel.colours, frame.colours, height_ / font_, Direction::kUp);
    }
  }

  // Right of the axes and before a legend. The last number may reach beyond them.
  [[nodiscard]] double gap_after(const Frame& frame) const {
    if (!frame.colour_ticks.empty())
      return font_ * (kColourBar + widest_of(frame.colour_ticks) + 0.5);
    return font_ * std::max(0.8, widest_of(frame.x_ticks) / 2 + 0.2);
  }

  void set_widths() {
    const std::size_t columns = layout_.columns;
    std::vector<double> before(columns);
    std::vector<double> after(columns);
    for (std::size_t index = 0; index < count_; ++index) {
      const Frame& frame = layout_.frames[index];
      const double name = figure_.panels[index].y.label.empty() ? 0.8 : kAxisName;
      before[index % columns] =
          std::max(before[index % columns], font_ * (name + widest_of(frame.y_ticks)));
      after[index % columns] =
          std::max(after[index % columns],
                   gap_after(frame) + (legends_are_outside() ? frame.legend.box.width : 0));
    }
    const double margins =
        std::reduce(before.begin(), before.end()) + std::reduce(after.begin(), after.end());
    if (figure_.width > 0)
      width_ = std::max(1.0, (figure_.width - margins) / static_cast<double>(columns));
    layout_.width = std::round(margins + width_ * static_cast<double>(columns));
    double left = 0;
    for (std::size_t index = 0; index < count_; ++index) {
      Frame& frame = layout_.frames[index];
      if (index % columns == 0) left = 0;
      frame.margin = before[index % columns];
      frame.box = {.left = left + frame.margin, .width = width_};
      frame.legend.box.left = frame.box.right() + gap_after(frame);
      left = frame.box.right() + after[index % columns];
      const PlotText letter = count_ > 1 ? fmt::format("({}) ", panel_letter(index)) : "";
      const double end = frame.colour_ticks.empty() ? left : frame.box.right();
      frame.title = wrapped(letter + figure_.panels[index].title, (end - frame.box.left) / font_);
    }
    layout_.title = wrapped(figure_.title, (layout_.width - before[0]) / font_);
  }

  void set_heights(double room) {
    const auto lines = [&](std::size_t count) {
      return font_ * kLineHeight * static_cast<double>(count);
    };
    double above = 0;
    double least = 7 * font_;
    for (std::size_t index = 0; index < count_; ++index) {
      const Frame& frame = layout_.frames[index];
      above =
          std::max({above, lines(frame.title.size()), lines(frame.colour_ticks.empty() ? 0 : 1)});
      least = std::max({least, lines(figure_.panels[index].y.names.size() + 1) * (1 + room),
                        legends_are_outside() ? frame.legend.box.height : 0});
    }
    above += 0.7 * font_;
    const double header = layout_.title.empty() ? 0 : lines(layout_.title.size()) + 0.4 * font_;
    const auto rows = static_cast<double>(rows_);
    const double margins = header + rows * (above + kUnderAxes * font_);
    double wanted = (layout_.columns == 1 && count_ > 1 ? 0.6 : 0.78) * width_;
    wanted *= 1 + room / 2;
    if (font_ == kPrintFont) wanted = std::min(wanted, (kPageHeight - margins) / rows);
    height_ = figure_.height > 0 ? std::max(1.0, (figure_.height - margins) / rows)
                                 : std::max(least, wanted);
    layout_.height = std::round(margins + rows * height_);
    for (std::size_t index = 0; index < count_; ++index) {
      const std::size_t row = index / layout_.columns;
      Frame& frame = layout_.frames[index];
      frame.box.top = header + static_cast<double>(row) * (layout_.height - header) / rows + above;
      frame.box.height = height_;
      frame.legend.box.top = frame.box.top;
    }
  }

  const Figure& figure_;
  std::size_t count_;
  std::size_t rows_;
  double font_;
  Layout layout_;
  // Of each panel's axes.
  double width_ = 0;
  double height_ = 0;
};

// In a given height, those that make the largest panels. In a given width alone, as many as keep
// the panels roomy and the figure's own rows together.
std::size_t columns_of(const Figure& figure) {
  const std::size_t count = figure.panels.size();
  const std::size_t usual = std::min(figure.columns, count);
  if (figure.width == 0) return usual;
  std::size_t best = 1;
  double largest = 0;
  for (std::size_t columns = 1; columns <= (figure.height > 0 ? count : usual); ++columns) {
    const Layout layout = Arranger(figure, columns, std::vector<double>(count)).layout();
    const Box& box = layout.frames[0].box;
    const double size = std::min(0.7 * box.width, box.height);
    if (figure.height > 0 ? size > largest
                          : usual % columns == 0 && box.width >= kRoomyWidth * layout.font)
      best = columns;
    largest = std::max(largest, size);
  }
  return best;
}

// Crowded markers shrink.
double marker_scale_of(const Figure& figure) {
  std::size_t most = 0;
  for (const Panel& panel : figure.panels) {
    for (const Series& series : panel.series) {
      if (series.stroke == Stroke::kMarkers || series.stroke == Stroke::kMarkersOnLine)
        most = std::max(most, series.points.size());
    }
  }
  return most > 60 ? 0.7 : most > 30 ? 0.9 : 1;
}

}  // namespace

Layout lay_out(const Figure& figure) {
  constexpr double kRoomStep = 0.05;
  constexpr double kMostRoom = 3;
  const std::size_t columns = columns_of(figure);
  std::vector<double> room(figure.panels.size());
  while (std::ranges::max(room) <= kMostRoom) {
    Layout layout = Arranger(figure, columns, room).layout();
    layout.marker_scale = marker_scale_of(figure);
    if (const Box& box = layout.frames[0].box;
        std::min(box.width, box.height) < kLeastSide * layout.font) {
      throw UsageError(
          "--plot-size leaves no room for the axes; give more, or fewer panels with --panel");
    }
    bool placed = true;
    for (std::size_t index = 0; index < room.size(); ++index) {
      Frame& frame = layout.frames[index];
      if (figure.legend == LegendPlace::kOutside || frame.legend.entries.empty() ||
          place_inside(figure.panels[index], frame, figure.legend, layout.font))
        continue;
      room[index] += kRoomStep * (1 + room[index]);
      placed = false;
    }
    if (placed) return layout;
  }
  throw UsageError(
      "the legend does not fit inside its panel; shorten it with --labels, or change --legend or "
      "--plot-size");
}

std::string colour_of(const Series& series, const Frame& frame) {
  return series.shade ? scale_colour(frame.colours.place_of(*series.shade)) : series.colour;
}

}  // namespace kperc
