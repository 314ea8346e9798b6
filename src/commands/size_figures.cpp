#include "src/commands/size_figures.hpp"

#include <algorithm>

#include "kperc/error.hpp"
#include "src/figures/avalanche_figure.hpp"
#include "src/figures/curve_figure.hpp"
#include "src/figures/heat_map.hpp"
#include "src/figures/scaling_figure.hpp"
#include "src/measures/avalanche_table.hpp"
#include "src/plot/sweep.hpp"

namespace kperc {

std::vector<Option> size_figure_options() {
  return {{"heat-map", "",
           "make --plot draw ng in colour over two parameters, under the mean-field transitions",
           kept_as<bool>(), OptionGroup::kOutput},
          {"collapse", "AT,INV_NU[,BETA]",
           "make --plot draw ng N^BETA against (p - AT) N^INV_NU, for several sizes",
           kept_as<std::vector<double>>(), OptionGroup::kOutput}};
}

FigureMaker size_figure(const Request& request) {
  const bool heat_map = request.value_or("heat-map", false);
  const std::vector<double> exponents = request.value_or("collapse", std::vector<double>());
  if (!heat_map && exponents.empty()) return curve_figure;
  if (heat_map && !exponents.empty())
    throw UsageError("--heat-map and --collapse each choose the figure; give only one");
  if (request.plot.empty() && !request.wants_table) {
    throw UsageError(std::string(heat_map ? "--heat-map" : "--collapse") +
                     " chooses a figure, so it needs --plot FILE");
  }
  if (heat_map) return heat_map_figure;
  if (exponents.size() < 2 || exponents.size() > 3) {
    throw UsageError(
        "--collapse takes the transition, 1/nu and perhaps beta/nu, as in --collapse 0.335,0.5");
  }
  return [exponents](const Settings& plotted, const Table& table) {
    return collapse_figure(plotted, table, exponents);
  };
}

FigureMaker size_figure(const Request& request, const Settings& settings) {
  FigureMaker figure = size_figure(request);
  if (request.has("collapse") && settings.network.sizes.size() < 2)
    throw UsageError("--collapse needs several sizes, as in -N 1000,4000,16000");
  const auto is_swept = [](const auto& option) {
    return is_heat_axis(option.first) && option.second.find_first_of(",:") != std::string::npos;
  };
  if (request.value_or("heat-map", false))
    require_two_sweeps(std::ranges::count_if(request.options, is_swept));
  return figure;
}

FigureMaker with_avalanches(FigureMaker figure, const Request& request,
                            const EnsembleResult& result) {
  if (request.parameters.avalanches.empty()) return figure;
  return [figure, result](const Settings& plotted, const Table& table) {
    Figure whole = figure(plotted, table);
    const std::vector<Panel> more = avalanche_panels(avalanche_table(result));
    if (result.points.size() == 1 && !more.empty()) {
      whole = {.title = setting_text(plotted, table, {})};
    } else if (whole.columns == whole.panels.size() && whole.columns + more.size() == 3) {
      whole.columns = 3;
    }
    whole.panels.insert(whole.panels.end(), more.begin(), more.end());
    return whole;
  };
}

}  // namespace kperc
