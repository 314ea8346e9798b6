#include "src/figures/avalanche_figure.hpp"

#include <algorithm>
#include <cmath>

#include "src/plot/facets.hpp"

namespace kperc {
namespace {

// The chance of each size, averaged over bins that grow by half, since the tail is sparse.
std::vector<PlotPoint> binned_chances(const Table& table) {
  const std::vector<PlotPoint> counts = points_of(table, "size", "count");
  double all = 0;
  for (const PlotPoint& size : counts) all += size.y;
  std::vector<PlotPoint> bins;
  double low = 1;
  for (auto next = counts.begin(); next != counts.end();) {
    const double end = std::ceil(1.5 * low);
    double count = 0;
    for (; next != counts.end() && next->x < end; ++next) count += next->y;
    if (count > 0) bins.push_back({std::sqrt(low * (end - 1)), count / all / (end - low)});
    low = end;
  }
  return bins;
}

}  // namespace

std::vector<Panel> avalanche_panels(const Table& table) {
  std::vector<Panel> panels;
  for (const Facet& facet : facets_of(table, swept_columns(table))) {
    Panel panel{.title = comma_joined({"avalanches", facet.title}),
                .x = {.label = "size " + symbol("s"), .logarithmic = true},
                .y = {.label = symbol("P") + "(" + symbol("s") + ")", .logarithmic = true},
                .colours = facet.colours};
    double largest = 1;
    for (const TableCurve& curve : facet.curves) {
      panel.series.push_back(curve.drawn(Stroke::kMarkersOnLine, binned_chances(curve.rows)));
      for (const PlotPoint& bin : panel.series.back().points) largest = std::max(largest, bin.x);
    }
    // Mean field's law at a jump.
    panel.series.push_back({.stroke = Stroke::kDashed,
                            .title = power(symbol("s"), -1.5),
                            .points = {{1, 1}, {largest, std::pow(largest, -1.5)}},
                            .comment = "slope -3/2"});
    panels.push_back(std::move(panel));
  }
  return panels;
}

}  // namespace kperc
