// Which figure `simulate`, `theory`, `compare` and `merge` draw.
#pragma once

#include "src/commands/command.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// --heat-map and --collapse.
std::vector<Option> size_figure_options();

FigureMaker size_figure(const Request& request);

// It also refuses a figure that the settings cannot give, so call it before the work.
FigureMaker size_figure(const Request& request, const Settings& settings);

// Adds the distribution of avalanches, if --avalanches was given. For one point it stands alone.
FigureMaker with_avalanches(FigureMaker figure, const Request& request,
                            const EnsembleResult& result);

}  // namespace kperc
