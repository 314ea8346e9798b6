// What a user may change in any figure.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/plot/figure.hpp"

namespace kperc {

// What is empty or zero stays as the command draws it.
struct FigureStyle {
  // As in `Figure`.
  double width = 0;
  double height = 0;
  // A journal's figure has no title unless one is given.
  bool for_journal = false;
  std::optional<PlotText> title;
  std::optional<LegendPlace> legend;
  // For the entries of the legends, in order. An empty one removes its entry.
  std::vector<PlotText> labels;
  // Letters, or the first words of titles.
  std::vector<std::string> panels;
  std::optional<bool> log_x, log_y, log_colours;
};

// Throws a `UsageError` if the style names what the figure does not have.
Figure restyled(Figure figure, const FigureStyle& style);

}  // namespace kperc
