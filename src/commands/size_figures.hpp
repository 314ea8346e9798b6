// Which figure `simulate`, `theory`, `compare` and `merge` draw.
#pragma once

#include "src/commands/command.hpp"

namespace kperc {

// --heat-map and --collapse.
std::vector<Option> size_figure_options();

FigureMaker size_figure(const Request& request);

// It also refuses a figure that the settings cannot give, so call it before the work.
FigureMaker size_figure(const Request& request, const Settings& settings);

}  // namespace kperc
