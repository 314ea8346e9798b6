#include "src/figures/heat_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "kperc/error.hpp"
#include "src/figures/phase_figure.hpp"
#include "src/io/text.hpp"
#include "src/plot/sweep.hpp"
#include "src/theory/scope.hpp"

namespace kperc {
namespace {

// It shows on both ends of the colour scale, and on white.
constexpr const char* kOverlayColour = "#ff4f3f";

// An earlier one goes across, and a later one up.
constexpr std::array kHeatAxes{"q", "f", "share", "K", "other_K", "in_K", "out_K", "c", "p"};

// The two with the most values. A need is an axis only where no fraction or density can be.
std::pair<std::string, std::string> heat_axes(const Table& table, const Columns& swept) {
  Columns axes;
  std::ranges::copy_if(kHeatAxes, std::back_inserter(axes),
                       [&](const char* column) { return std::ranges::count(swept, column) > 0; });
  require_two_sweeps(axes.size());
  while (axes.size() > 2) {
    axes.erase(std::ranges::min_element(axes, {}, [&](const std::string& column) {
      return std::pair(!axis_for(column).whole_numbers, distinct_values(table, column));
    }));
  }
  return {axes[0], axes[1]};
}

// Each value reaches half way to its neighbours.
std::map<double, std::pair<double, double>> tile_edges(const Table& table,
                                                       const std::string& column,
                                                       const PlotAxis& axis) {
  std::map<double, std::pair<double, double>> edges;
  for (const double value : table.numbers(column)) edges[value] = {value, value};
  for (auto low = edges.begin(), high = std::next(low); high != edges.end(); ++low, ++high) {
    low->second.second = high->second.first = (low->first + high->first) / 2;
  }
  if (axis.whole_numbers) {
    edges.begin()->second.first -= 0.5;
    edges.rbegin()->second.second += 0.5;
  }
  return edges;
}

// `part` has one value of everything but the two axes.
std::vector<Series> lines_over(Settings settings, const Table& part, const std::string& across,
                               const std::string& up) {
  const auto is_random_in = [&](const char* column) {
    return !part.has(column) || part.rows[0][part.index_of(column)] == Cell("random");
  };
  // Merged shards do not hold their network.
  const bool has_network = settings.network.model != nullptr || settings.network.loaded;
  if (!has_network || !is_one_of(across, "q f share") || !is_one_of(up, "p c f") ||
      !is_random_in("scheme") || !is_random_in("attack") || !has_mean_field(settings, {}, {}) ||
      (up != "c" && density_count(settings.network) > 1))
    return {};
  settings.along = up == "p" ? Along::kP : up == "c" ? Along::kC : Along::kF;
  settings.method = TheoryMethod::kMeanField;
  settings.schemes = settings.attacks = {Scheme{}};
  std::vector<Need> needs;
  for (const Table& rows : split_by(part, {up == "f" ? up : across == "q" ? "K" : across}))
    needs.push_back(need_of_row(settings.grid.needs, rows));
  settings.grid.needs = needs;
  if (across != "q") settings.grid.q = {part.numbers("q")[0]};
  if (up != "p") settings.grid.p = {part.numbers("p")[0]};
  settings.network.sizes = {part.has("nodes") ? static_cast<NodeId>(part.numbers("nodes")[0])
                                              : settings.network.sizes[0]};
  std::vector<Series> lines = transition_lines(settings, across);
  for (Series& line : lines) {
    line.colour = kOverlayColour;
    line.title = "mean field: " + line.title;
  }
  return lines;
}

}  // namespace

bool is_heat_axis(std::string_view option) {
  std::string column(option == "rho" ? "c" : option);
  std::ranges::replace(column, '-', '_');
  return std::ranges::count(kHeatAxes, column) > 0;
}

void require_two_sweeps(std::size_t sweeps) {
  if (sweeps >= 2) return;
  throw UsageError(
      "--heat-map needs ranges for two parameters, such as -p, -q, -c or -K, as in -p 0:1:0.02 -q "
      "0:0.1:0.005");
}

Figure heat_map_figure(const Settings& settings, const Table& table) {
  Columns keys = swept_columns(table);
  const auto [across, up] = heat_axes(table, keys);
  std::erase(keys, across);
  std::erase(keys, up);
  double highest = 0;
  for (const double ng : table.numbers("ng")) highest = std::fmax(highest, ng);
  Figure figure{.title = setting_text(settings, table, {across, up}), .columns = 3};
  for (const Table& part : split_by(table, keys)) {
    Panel panel{.title = key_text(part, keys, table),
                .x = axis_for(across),
                .y = axis_for(up),
                .colours = PlotAxis{symbol("ng"), 0, highest > 0 ? highest : 1}};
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
    panel.series = lines_over(settings, part, across, up);
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

}  // namespace kperc
