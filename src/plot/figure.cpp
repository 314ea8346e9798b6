#include "src/plot/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "src/table/display.hpp"

namespace kperc {
namespace {

constexpr std::string_view kItalic = "{/:Italic ";

}  // namespace

std::string literal(std::string_view text) {
  std::string markup;
  for (const char letter : printable(text)) {
    // Terminals disagree on how many passes a backslash survives, so it becomes a look-alike.
    if (letter == '\\') {
      markup += "∖";
      continue;
    }
    if (std::string_view("^_@&~{}").find(letter) != std::string_view::npos) markup += '\\';
    markup += letter;
  }
  return markup;
}

std::string symbol(std::string_view column) {
  if (column == "q_opt") return symbol("q") + "*";
  if (column == "gain" || column == "benefit") return std::string(column);
  static constexpr std::pair<std::string_view, std::string_view> kSpelled[] = {
      {"ng", "n_g"},  {"ng2", "n_g2"}, {"xg", "x_g"},
      {"nodes", "N"}, {"alpha", "α"},  {"gamma", "γ"}};
  for (const auto& [name, spelled] : kSpelled) {
    if (column == name) column = spelled;
  }
  const std::size_t mark = column.find('_');
  std::string markup = fmt::format("{}{}}}", kItalic, column.substr(0, mark));
  if (mark != std::string_view::npos) markup += fmt::format("_{{{}}}", column.substr(mark + 1));
  return markup;
}

std::string without_markup(std::string_view markup) {
  std::string text;
  for (std::size_t i = 0; i < markup.size(); ++i) {
    if (markup.substr(i).starts_with(kItalic)) {
      i += kItalic.size() - 1;
    } else if (markup[i] == '\\' && i + 1 < markup.size()) {
      text += markup[++i];
    } else if (markup[i] != '{' && markup[i] != '}') {
      text += markup[i];
    }
  }
  return text;
}

std::string series_colour(std::size_t index, std::size_t count) {
  // Okabe and Ito's palette, without the yellow that is lost on white.
  static constexpr std::array kDistinct{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                        "#e69f00", "#56b4e9", "#555555"};
  if (count <= kDistinct.size()) return kDistinct[index];

  // More series than that are told apart by lightness.
  return scale_colour(static_cast<double>(index) / static_cast<double>(count - 1));
}

std::string scale_colour(double place) {
  static constexpr std::array<std::array<double, 3>, 5> kRamp{
      {{68, 1, 84}, {62, 74, 137}, {38, 130, 142}, {53, 183, 121}, {180, 222, 44}}};
  place *= kRamp.size() - 1;
  const std::size_t below = std::min(static_cast<std::size_t>(place), kRamp.size() - 2);
  std::string colour = "#";
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const double level = std::lerp(kRamp[below][channel], kRamp[below + 1][channel], place - below);
    colour += fmt::format("{:02x}", std::lround(level));
  }
  return colour;
}

std::string legend_ink(std::size_t count) {
  return count == 1 ? series_colour(0, 1) : std::string(kInk);
}

Series numbered_series(std::size_t index, std::size_t count, Stroke stroke,
                       const std::string& name) {
  return {.stroke = stroke,
          .colour = series_colour(index, count),
          .shape = index,
          .title = name,
          .comment = name};
}

void add_broken_line(Panel& panel, Series line, std::vector<Jump> jumps) {
  std::sort(jumps.begin(), jumps.end(), [](const Jump& a, const Jump& b) { return a.x < b.x; });
  Series dotted{
      .stroke = Stroke::kDotted, .colour = line.colour, .comment = "jumps of " + line.comment};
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
