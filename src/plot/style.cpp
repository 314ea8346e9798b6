#include "src/plot/style.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "kperc/error.hpp"

namespace kperc {
namespace {

std::vector<Panel> panels_named(const std::vector<Panel>& all, const std::string& name) {
  std::vector<Panel> titled;
  std::vector<std::string> choices;
  for (std::size_t index = 0; index < all.size(); ++index) {
    const std::string title = all[index].title.plain();
    if (name == panel_letter(index)) return {all[index]};
    if (name.size() > 1 && title.starts_with(name)) titled.push_back(all[index]);
    choices.push_back(fmt::format("({}) {}", panel_letter(index), title));
  }
  if (!titled.empty()) return titled;
  throw UsageError(fmt::format("--panel {}: the panels are {}", name, fmt::join(choices, "; ")));
}

void relabel(std::vector<Panel>& panels, const std::vector<PlotText>& labels) {
  std::vector<std::string> entries;
  for (Panel& panel : panels) {
    for (Series& series : panel.series) {
      if (series.title.empty()) continue;
      const std::size_t index = std::ranges::find(entries, series.title.plain()) - entries.begin();
      if (index == entries.size()) entries.push_back(series.title.plain());
      if (index < labels.size()) series.title = labels[index];
    }
  }
  if (labels.size() <= entries.size()) return;
  throw UsageError(fmt::format("--labels gives {}, but the legend has {}{}{}", labels.size(),
                               entries.size(), entries.empty() ? "" : ": ",
                               fmt::join(entries, "; ")));
}

void set_logarithms(std::vector<Panel>& panels, const FigureStyle& style) {
  const auto has_colours = [](const Panel& panel) { return panel.colours.has_value(); };
  if (style.log_colours.value_or(false) && std::ranges::none_of(panels, has_colours))
    throw UsageError("--log colour needs a figure with a scale of colours, as from --heat-map");
  for (Panel& panel : panels) {
    panel.x.logarithmic = style.log_x.value_or(panel.x.logarithmic);
    // Names have no logarithms, so theirs goes to the axis that holds the values.
    PlotAxis& values = panel.y.names.empty() ? panel.y : panel.x;
    values.logarithmic = style.log_y.value_or(values.logarithmic);
    if (panel.colours)
      panel.colours->logarithmic = style.log_colours.value_or(panel.colours->logarithmic);
    panel.zero_line = panel.zero_line && !panel.y.logarithmic;
  }
}

}  // namespace

Figure restyled(Figure figure, const FigureStyle& style) {
  if (!style.panels.empty()) {
    const std::vector<Panel> all = std::exchange(figure.panels, {});
    for (const std::string& name : style.panels)
      std::ranges::move(panels_named(all, name), std::back_inserter(figure.panels));
  }
  if (style.title || style.for_journal) {
    figure.title = style.title.value_or("");
    if (figure.panels.size() == 1) figure.panels[0].title = {};
  }
  relabel(figure.panels, style.labels);
  set_logarithms(figure.panels, style);
  figure.width = style.width;
  figure.height = style.height;
  figure.legend = style.legend.value_or(style.width > 0 ? LegendPlace::kInside : figure.legend);
  return figure;
}

}  // namespace kperc
