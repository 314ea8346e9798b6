#include "src/options/style_options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/error.hpp"
#include "src/io/text.hpp"
#include "src/plot/layout.hpp"

namespace kperc {
namespace {

constexpr const char* kLegendPlaces =
    "outside|inside|top-left|top-right|bottom-left|bottom-right|none";

// Such as "8.6cm", in pixels. Without a unit of its own it takes that of `whole`.
double length_of(std::string_view text, std::string_view whole) {
  const auto unit_of = [](std::string_view length) {
    return length.ends_with("cm")   ? kPixelsPerCm
           : length.ends_with("mm") ? kPixelsPerCm / 10
           : length.ends_with("in") ? kPixelsPerInch
                                    : 0;
  };
  if (unit_of(whole) == 0)
    throw UsageError("give column, page, or a size with its unit, such as 12cm, 12x8cm or 3.4in");
  const double own = unit_of(text);
  const double pixels = parse_real(trim(text.substr(0, text.size() - (own > 0 ? 2 : 0)))) *
                        (own > 0 ? own : unit_of(whole));
  if (pixels < 3 * kPixelsPerCm || pixels > 100 * kPixelsPerCm)
    throw UsageError("each side must be from 3 to 100 cm");
  return pixels;
}

void set_plot_size(Request& request, std::string_view /*name*/, const std::string& text) {
  FigureStyle& style = request.style;
  style.for_journal = text == "column" || text == "page";
  const std::string size = text == "column" ? "8.6cm" : text == "page" ? "17.8cm" : text;
  const std::size_t times = size.find('x');
  style.width = length_of(size.substr(0, times), size);
  style.height = times == std::string::npos ? 0 : length_of(size.substr(times + 1), size);
}

void set_title(Request& request, std::string_view /*name*/, const std::string& text) {
  request.style.title = typed_text(text == "none" ? "" : text);
}

void set_legend(Request& request, std::string_view /*name*/, const std::string& text) {
  const std::vector<std::string> places = split(kLegendPlaces, '|');
  const auto place = std::ranges::find(places, text);
  if (place == places.end()) throw UsageError(fmt::format("the places are {}", kLegendPlaces));
  request.style.legend = static_cast<LegendPlace>(place - places.begin());
}

// Labels that hold commas are parted by semicolons, and those that hold both by line feeds.
void set_labels(Request& request, std::string_view /*name*/, const std::string& text) {
  const auto holds = [&](char mark) { return text.find(mark) != std::string::npos; };
  std::vector<std::string> labels = split(text, holds('\n') ? '\n' : holds(';') ? ';' : ',');
  if (labels.back().empty()) labels.pop_back();
  request.style.labels.clear();
  for (const std::string& label : labels) request.style.labels.push_back(typed_text(trim(label)));
}

void set_panels(Request& request, std::string_view /*name*/, const std::string& text) {
  request.style.panels = split(text, ',');
}

void set_log(Request& request, std::string_view /*name*/, const std::string& text) {
  FigureStyle& style = request.style;
  for (const std::string& axis : split(text, ',')) {
    if (!is_one_of(axis, "x y xy colour color none"))
      throw UsageError("give x, y, colour or a list of them, or none");
    if (axis == "none") style.log_x = style.log_y = style.log_colours = false;
    if (axis == "x" || axis == "xy") style.log_x = true;
    if (axis == "y" || axis == "xy") style.log_y = true;
    if (axis.starts_with("colo")) style.log_colours = true;
  }
}

Option style_option(std::string_view name, const char* value, const char* help, Binding binding) {
  const auto unplotted = [](const Request& request, const Settings&) -> std::string_view {
    return request.plot.empty() && !request.wants_table ? "without --plot" : "";
  };
  return idle_when(unplotted, {name, value, help, binding, OptionGroup::kOutput, kPlotOption});
}

}  // namespace

std::span<const Option> style_options() {
  using enum ValueType;
  static const std::vector<Option> options{
      style_option("plot-size", "SIZE",
                   "column (8.6 cm) or page (17.8 cm) for a journal, or a size such as 12cm, "
                   "12x8cm or 3.4in",
                   {kText, set_plot_size}),
      style_option("title", "TEXT", "the figure's title, or none", {kText, set_title}),
      style_option("legend", kLegendPlaces, "where the legend stands", {kText, set_legend}),
      style_option("labels", "A,B", "the legend's entries, in order; $q_c$ is a formula",
                   {kTexts, set_labels}),
      style_option("panel", "LETTERS", "draw only these panels, such as b or giant",
                   {kTexts, set_panels}),
      style_option("log", "x|y|colour|none", "make these scales logarithmic (a list)",
                   {kTexts, set_log})};
  return options;
}

}  // namespace kperc
