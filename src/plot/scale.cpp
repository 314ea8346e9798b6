#include "src/plot/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace kperc {
namespace {

// The values that an axis can show.
class Extent {
 public:
  explicit Extent(const PlotAxis& axis) : axis_(axis) {}

  void add(double value, double error = 0) {
    for (const double end : {value, value - error, value + error}) {
      if (!shows(end)) continue;
      least_ = std::min(least_, end);
      most_ = std::max(most_, end);
    }
  }

  // `margin` keeps markers and lines at the ends off the frame.
  [[nodiscard]] Scale scale(double margin) const {
    if (!axis_.names.empty()) return {0.4 - static_cast<double>(axis_.names.size()), 0.6};
    const bool has_low = shows(axis_.low.value_or(NAN));
    const bool has_high = shows(axis_.high.value_or(NAN));
    const double only = has_low ? axis_.low.value_or(0) : axis_.logarithmic ? 1 : 0;
    Scale tight{has_low || least_ > most_ ? only : least_,
                has_high         ? axis_.high.value_or(0)
                : least_ > most_ ? only
                                 : most_,
                axis_.logarithmic};
    if (axis_.logarithmic && !(tight.high > 1.001 * tight.low)) {
      tight = {tight.high / 2, 2 * tight.high, true};
    } else if (!axis_.logarithmic && !(tight.high - tight.low > 1e-12)) {
      const double room = axis_.whole_numbers || tight.high == 0 ? 1 : 0.1 * std::abs(tight.high);
      tight = {tight.low - (has_low ? 0 : room), tight.high + room};
    }
    return {has_low ? tight.low : tight.value_at(-margin),
            has_high ? tight.high : tight.value_at(1 + axis_.headroom + margin), tight.logarithmic};
  }

 private:
  [[nodiscard]] bool shows(double value) const {
    return std::isfinite(value) && (!axis_.logarithmic || value > 0);
  }

  const PlotAxis& axis_;
  double least_ = INFINITY;
  double most_ = -INFINITY;
};

Scale scale_along(const Panel& panel, Direction direction) {
  const bool up = direction == Direction::kUp;
  Extent extent(up ? panel.y : panel.x);
  for (const Tile& tile : panel.tiles) {
    extent.add(up ? tile.bottom : tile.left);
    extent.add(up ? tile.top : tile.right);
  }
  for (const Series& series : panel.series) {
    for (const PlotPoint& point : series.points) {
      if (!panel.tiles.empty() || !std::isfinite(point.x) || !std::isfinite(point.y)) continue;
      const double value = up ? point.y : point.x;
      const bool has_bar = up == panel.y.names.empty() && point.error > 0;
      // A bar that nearly reaches zero would stretch a logarithmic axis by decades.
      const double longest = (up ? panel.y : panel.x).logarithmic ? 0.7 * value : INFINITY;
      extent.add(value, has_bar ? std::min(point.error, longest) : 0);
    }
  }
  return extent.scale(panel.tiles.empty() ? 0.03 : 0);
}

PlotText number_text(double value, bool as_power) {
  const PlotText sign = value < 0 ? "−" : "";
  value = std::abs(value);
  if (value == 0 || !as_power) return sign + fmt::format("{:.10g}", value);
  const double exponent = std::floor(std::log10(value) + 1e-9);
  const std::string factor = fmt::format("{:.8g}", value / std::pow(10, exponent));
  return sign + power(factor == "1" ? "10" : factor + "×10", exponent);
}

bool needs_powers(const Scale& scale) {
  const double largest = std::max(std::abs(scale.low), std::abs(scale.high));
  if (scale.logarithmic) return scale.low < 1e-3 || largest > 1e5 || largest > 200 * scale.low;
  return largest < 5e-4 || largest >= 1e6;
}

// Every other one is minor.
std::vector<Tick> even_ticks(const Scale& scale, double step, bool whole_numbers) {
  std::vector<Tick> ticks;
  const auto last = std::llround(std::floor(2 * scale.high / step + 1e-9));
  for (auto half = std::llround(std::ceil(2 * scale.low / step - 1e-9)); half <= last; ++half) {
    const double at = static_cast<double>(half) * step / 2;
    if (half % 2 == 0) ticks.push_back({at, number_text(at, needs_powers(scale))});
    if (half % 2 != 0 && !whole_numbers) ticks.push_back({at});
  }
  return ticks;
}

// With text at these `digits` of every so many `decades`.
std::vector<Tick> decade_ticks(const Scale& scale, std::string_view digits, int decades) {
  std::vector<Tick> ticks;
  for (int exponent = static_cast<int>(std::floor(std::log10(scale.low)));
       exponent <= std::log10(scale.high) + 1e-9; ++exponent) {
    for (int digit = 1; digit <= (decades == 1 ? 9 : 1); ++digit) {
      const double at = digit * std::pow(10, exponent);
      if (std::abs(scale.place_of(at) - 0.5) > 0.5 + 1e-9) continue;
      const bool named =
          exponent % decades == 0 && digits.find(static_cast<char>('0' + digit)) != digits.npos;
      ticks.push_back({at, named ? number_text(at, needs_powers(scale)) : ""});
    }
  }
  return ticks;
}

}  // namespace

double Scale::place_of(double value) const {
  if (!logarithmic) return (value - low) / (high - low);
  return value > 0 ? std::log(value / low) / std::log(high / low) : -INFINITY;
}

double Scale::value_at(double place) const {
  return logarithmic ? low * std::pow(high / low, place) : low + place * (high - low);
}

Scale x_scale(const Panel& panel) { return scale_along(panel, Direction::kAcross); }

Scale y_scale(const Panel& panel) { return scale_along(panel, Direction::kUp); }

Scale colour_scale(const Panel& panel) {
  const PlotAxis axis = panel.colours.value_or(PlotAxis{});
  Extent extent(axis);
  for (const Tile& tile : panel.tiles) extent.add(tile.value);
  for (const Series& series : panel.series) extent.add(series.shade.value_or(NAN));
  Scale scale = extent.scale(0);
  // What a solver leaves of a zero must not take up the colours.
  if (scale.logarithmic) scale.low = std::max(scale.low, 1e-6 * scale.high);
  return scale;
}

std::vector<Tick> ticks_of(const PlotAxis& axis, const Scale& scale, double length,
                           Direction direction) {
  std::vector<Tick> ticks;
  ticks.reserve(axis.names.size());
  for (const PlotText& name : axis.names)
    ticks.push_back({-static_cast<double>(ticks.size()), name});
  if (!ticks.empty()) return ticks;
  const auto have_room = [&] {
    const double needed = direction == Direction::kUp ? 1.8 : std::max(2.8, widest_of(ticks) + 1);
    double last = -INFINITY;
    return std::ranges::all_of(ticks, [&](const Tick& tick) {
      if (tick.text.empty()) return true;
      const double place = length * scale.place_of(tick.at);
      return place - std::exchange(last, place) >= needed;
    });
  };
  if (scale.logarithmic && scale.high > 6.5 * scale.low) {
    for (const std::string_view digits : {"125", "13"}) {
      ticks = decade_ticks(scale, digits, 1);
      if (scale.high < 200 * scale.low && have_room()) return ticks;
    }
    for (int decades = 1;; ++decades) {
      ticks = decade_ticks(scale, "1", decades);
      if (have_room() || decades > 300) return ticks;
    }
  }
  constexpr double kMostSteps = 8.5;
  const double finest =
      std::max((scale.high - scale.low) / kMostSteps, axis.whole_numbers ? 1. : 0);
  for (int exponent = static_cast<int>(std::floor(std::log10(finest)));; ++exponent) {
    for (const double digit : {1, 2, 5}) {
      const double step = digit * std::pow(10, exponent);
      if (step < finest) continue;
      ticks = even_ticks(scale, step, axis.whole_numbers);
      if (have_room()) return ticks;
    }
  }
}

double widest_of(const std::vector<Tick>& ticks) {
  double widest = 0;
  for (const Tick& tick : ticks) widest = std::max(widest, tick.text.width());
  return widest;
}

}  // namespace kperc
