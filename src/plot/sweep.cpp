#include "src/plot/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <set>

#include "src/graph/model.hpp"
#include "src/table/display.hpp"

namespace kperc {
namespace {

bool lists_column(const Columns& columns, const std::string& column) {
  return std::find(columns.begin(), columns.end(), column) != columns.end();
}

std::string assignment(const std::string& column, double value) {
  const double power = std::round(std::log10(value));
  const bool round_size = column == "nodes" && power >= 3 && std::pow(10, power) == value;
  return symbol(column) + " = " +
         (round_size ? fmt::format("10^{{{}}}", power) : short_number(value));
}

std::string network_text(const NetworkSpec& network) {
  if (network.model != nullptr && !network.model->title.empty()) {
    const auto given = [](const char* column, double value) {
      return value == 0 ? std::string() : assignment(column, value);
    };
    return comma_joined({std::string(network.model->title), given("k_0", network.degree),
                         given("gamma", network.gamma), given("k_min", network.kmin)});
  }
  const std::string& path = network.path;
  if (path == "-" || path.starts_with("/dev/fd/") || path == "/dev/stdin") return "";
  return literal(std::filesystem::path(path).filename().string());
}

}  // namespace

std::size_t distinct_values(const Table& table, const std::string& column) {
  if (!table.has(column)) return 0;
  const std::size_t index = table.index_of(column);
  std::set<Cell> values;
  for (const std::vector<Cell>& row : table.rows) values.insert(row[index]);
  return values.size();
}

Columns swept_columns(const Settings& settings, const Table& table) {
  const std::pair<const char*, std::size_t> given[] = {
      {"scheme", settings.schemes.size()},   {"attack", settings.attacks.size()},
      {"p", settings.grid.p.size()},         {"c", density_count(settings.network)},
      {"q", settings.grid.q.size()},         {"w", settings.gain.w.size()},
      {"alpha", settings.gain.alpha.size()}, {"nodes", settings.network.sizes.size()},
      {"K", settings.grid.K.size()}};
  Columns swept;
  for (const auto& [column, count] : given) {
    if (count > 1 && distinct_values(table, column) > 1) swept.emplace_back(column);
  }
  return swept;
}

std::string take_axis(Columns& swept, const Table& table, const std::string& fallback) {
  std::string axis = fallback;
  std::size_t most = 0;
  for (const std::string& column : swept) {
    const std::size_t count =
        column == "scheme" || column == "attack" ? 0 : distinct_values(table, column);
    if (count > most) axis = column;
    most = std::max(most, count);
  }
  std::erase(swept, axis);
  return axis;
}

Columns take_panel_key(Columns& swept, const Table& table) {
  constexpr std::size_t kMostValues = 6;
  constexpr std::size_t kMostPanels = 18;
  constexpr std::size_t kMostColours = 7;
  Columns taken;
  std::size_t panels = 1;
  // Schemes are there to be compared, so they share a panel for as long as they can.
  for (const char* column : {"K", "alpha", "c", "p", "q", "w", "nodes", "attack"}) {
    if (swept.size() < 2 || (!taken.empty() && split_by(table, swept).size() <= kMostColours))
      break;
    const std::size_t values = distinct_values(table, column);
    if (!lists_column(swept, column) || values > kMostValues || panels * values > kMostPanels)
      continue;
    if (column == std::string_view("attack") && split_by(table, swept).size() <= kMostColours)
      break;
    std::erase(swept, column);
    taken.emplace_back(column);
    panels *= values;
  }
  return taken;
}

void use_colour_scale(Panel& panel, const std::vector<Table>& parts, const Columns& keys) {
  constexpr std::size_t kLongestLegend = 11;
  if (parts.size() <= kLongestLegend || keys.size() != 1 ||
      std::isnan(parts[0].numbers(keys[0])[0]))
    return;
  std::map<std::string, double> values;
  for (const Table& part : parts) values[key_text(part, keys)] = part.numbers(keys[0])[0];
  ColourScale& scale = panel.colours.emplace(ColourScale{symbol(keys[0]), INFINITY, -INFINITY});
  for (const auto& [name, value] : values) {
    scale.low = std::min(scale.low, value);
    scale.high = std::max(scale.high, value);
  }
  for (Series& series : panel.series) {
    const auto named = std::ranges::find_if(
        values, [&](const auto& entry) { return series.comment.ends_with(entry.first); });
    if (named == values.end()) continue;
    series.colour = scale_colour((named->second - scale.low) / (scale.high - scale.low));
    series.shape = 0;
    series.title.clear();
  }
}

std::vector<Table> split_by(const Table& table, const Columns& keys) {
  std::vector<Table> parts;
  std::map<std::vector<Cell>, std::size_t> places;
  std::vector<Cell> key;
  for (const std::vector<Cell>& row : table.rows) {
    key.clear();
    for (const std::string& column : keys) key.push_back(row[table.index_of(column)]);
    const auto [place, is_new] = places.try_emplace(key, parts.size());
    if (is_new) parts.push_back({table.columns});
    parts[place->second].rows.push_back(row);
  }
  return parts;
}

Table rows_like(const Table& table, const Table& example, const Columns& keys) {
  std::vector<std::pair<std::size_t, Cell>> wanted;
  for (const std::string& column : keys) {
    if (!table.has(column) || !example.has(column)) continue;
    wanted.emplace_back(table.index_of(column), example.rows.front()[example.index_of(column)]);
  }
  Table found{table.columns};
  for (const std::vector<Cell>& row : table.rows) {
    const auto agrees = [&](const auto& cell) { return row[cell.first] == cell.second; };
    if (std::all_of(wanted.begin(), wanted.end(), agrees)) found.rows.push_back(row);
  }
  return found;
}

std::string key_text(const Table& table, const Columns& keys) {
  std::vector<std::string> parts;
  for (const std::string& column : keys) {
    const Cell& cell = table.rows.front()[table.index_of(column)];
    if (const auto* text = std::get_if<std::string>(&cell)) {
      parts.push_back(literal(
          column == "attack" ? *text + (*text == "random" ? " failure" : " attack") : *text));
    } else if (!std::holds_alternative<std::monostate>(cell)) {
      parts.push_back(assignment(column, table.numbers(column).front()));
    }
  }
  return comma_joined(parts);
}

std::string setting_text(const Settings& settings, const Table& table, const Columns& hidden) {
  Columns fixed;
  for (const char* column : {"nodes", "c", "K", "p", "q", "alpha", "w", "scheme", "attack"}) {
    // Only these models take their mean degree as a parameter.
    const bool implied = column == std::string_view("c") && settings.network.c.empty() &&
                         settings.network.rho.empty();
    if (implied || lists_column(hidden, column) || distinct_values(table, column) != 1) continue;
    fixed.emplace_back(column);
  }
  return comma_joined({network_text(settings.network), settings.network.rewired ? "rewired" : "",
                       key_text(table, fixed)});
}

std::string comma_joined(const std::vector<std::string>& parts) {
  std::string text;
  for (const std::string& part : parts) {
    if (!part.empty()) text.append(text.empty() ? "" : ", ").append(part);
  }
  return text;
}

PlotAxis axis_for(const std::string& column) {
  return {
      .label = symbol(column), .logarithmic = column == "nodes", .whole_numbers = column == "K"};
}

std::vector<PlotPoint> points_of(const Table& table, const std::string& x, const std::string& y,
                                 const std::string& error) {
  const std::vector<double> xs = table.numbers(x);
  const std::vector<double> ys = table.numbers(y);
  const std::vector<double> errors =
      table.has(error) ? table.numbers(error) : std::vector<double>(xs.size());
  std::vector<PlotPoint> points;
  for (std::size_t i = 0; i < xs.size(); ++i) {
    if (!std::isnan(xs[i])) points.push_back({xs[i], ys[i], errors[i]});
  }
  sort_by_x(points);
  return points;
}

std::vector<Jump> jumps_in(const Table& table, const std::string& axis, const std::string& size) {
  std::vector<Jump> jumps;
  if (table.rows.empty()) return jumps;
  const std::vector<PlotPoint> below = points_of(table, axis, size + "_below");
  const std::vector<PlotPoint> above = points_of(table, axis, size + "_above");
  for (std::size_t i = 0; i < below.size(); ++i)
    jumps.push_back({below[i].x, below[i].y, above[i].y});
  return jumps;
}

std::size_t smooth_count(std::size_t given, std::size_t rows) {
  constexpr std::size_t kSmoothLine = 401;
  constexpr std::size_t kMostSolutions = 20000;
  return std::min(kSmoothLine, kMostSolutions * given / rows);
}

std::vector<double> evenly_spaced(double low, double high, std::size_t count) {
  std::vector<double> values(count);
  for (std::size_t i = 0; i < count; ++i) {
    values[i] = std::lerp(low, high, static_cast<double>(i) / static_cast<double>(count - 1));
  }
  return values;
}

}  // namespace kperc
