#include "src/figures/heat_map.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "kperc/error.hpp"
#include "src/figures/phase_figure.hpp"
#include "src/plot/sweep.hpp"

namespace kperc {
namespace {

// It shows on both ends of the colour scale, and on white.
constexpr const char* kOverlayColour = "#ff4f3f";

// The one to go across, and the one to go up.
std::pair<std::string, std::string> heat_axes(const Settings& settings) {
  std::vector<std::pair<std::size_t, std::string>> axes{{settings.grid.q.size(), "q"},
                                                        {density_count(settings.network), "c"},
                                                        {settings.grid.p.size(), "p"}};
  axes.erase(std::ranges::min_element(axes));
  if (axes[0].first < 2 || axes[1].first < 2) {
    throw UsageError(
        "--heat-map needs ranges for two of -p, -q and -c or --rho, as in -p 0:1:0.02 -q "
        "0:0.1:0.005");
  }
  return {axes[0].second, axes[1].second};
}

// Each value reaches half way to its neighbours.
std::map<double, std::pair<double, double>> tile_edges(const Table& table,
                                                       const std::string& column, PlotAxis& axis) {
  std::map<double, std::pair<double, double>> edges;
  for (const double value : table.numbers(column)) edges[value] = {value, value};
  for (auto low = edges.begin(), high = std::next(low); high != edges.end(); ++low, ++high) {
    low->second.second = high->second.first = (low->first + high->first) / 2;
  }
  axis.low = edges.begin()->first;
  axis.high = edges.rbegin()->first;
  return edges;
}

// `part` has one value of everything but the two axes.
std::vector<Series> lines_over(Settings settings, const Table& part, const std::string& up) {
  const auto is_random_in = [&](const char* column) {
    return !part.has(column) || part.rows[0][part.index_of(column)] == Cell("random");
  };
  if (!is_random_in("scheme") || !is_random_in("attack") ||
      (up == "p" && density_count(settings.network) > 1))
    return {};
  settings.along = up == "p" ? Along::kP : Along::kC;
  settings.method = TheoryMethod::kMeanField;
  settings.schemes = settings.attacks = {Scheme{}};
  settings.grid.K = {static_cast<std::uint32_t>(part.numbers("K")[0])};
  if (up != "p") settings.grid.p = {part.numbers("p")[0]};
  settings.network.sizes = {part.has("nodes") ? static_cast<NodeId>(part.numbers("nodes")[0])
                                              : settings.network.sizes[0]};
  std::vector<Series> lines = transition_lines(settings);
  for (Series& line : lines) {
    line.colour = kOverlayColour;
    line.title = "mean field: " + line.title;
  }
  return lines;
}

}  // namespace

void require_two_sweeps(const Settings& settings) { heat_axes(settings); }

Figure heat_map_figure(const Settings& settings, const Table& table) {
  const auto [across, up] = heat_axes(settings);
  Columns keys = swept_columns(settings, table);
  std::erase(keys, across);
  std::erase(keys, up);
  double highest = 0;
  for (const double ng : table.numbers("ng")) highest = std::fmax(highest, ng);
  Figure figure{.title = setting_text(settings, table, {across, up}), .columns = 3};
  for (const Table& part : split_by(table, keys)) {
    Panel panel{.title = key_text(part, keys),
                .x = axis_for(across),
                .y = axis_for(up),
                .colours = ColourScale{symbol("ng"), 0, highest > 0 ? highest : 1}};
    const auto columns = tile_edges(part, across, panel.x);
    const auto rows = tile_edges(part, up, panel.y);
    const std::vector<double> xs = part.numbers(across);
    const std::vector<double> ys = part.numbers(up);
    const std::vector<double> giants = part.numbers("ng");
    for (std::size_t row = 0; row < giants.size(); ++row) {
      const auto [left, right] = columns.at(xs[row]);
      const auto [bottom, top] = rows.at(ys[row]);
      panel.tiles.push_back({left, right, bottom, top, giants[row]});
    }
    if (across == "q") panel.series = lines_over(settings, part, up);
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

}  // namespace kperc
