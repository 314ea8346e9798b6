#include "src/plot/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <set>

#include "src/graph/model.hpp"
#include "src/io/text.hpp"
#include "src/table/display.hpp"

namespace kperc {
namespace {

// The columns that say which point a row is. Where two have as many values, the earlier is the
// axis.
constexpr const char* kKeyColumns[] = {"graph", "scheme",  "attack", "layer_K", "p",     "c",
                                       "q",     "f",       "share",  "w",       "alpha", "nodes",
                                       "K",     "other_K", "in_K",   "out_K"};

PlotText assignment(const std::string& column, double value) {
  const double exponent = std::round(std::log10(value));
  const bool round_size = column == "nodes" && exponent >= 3 && std::pow(10, exponent) == value;
  return symbol(column) + " = " + (round_size ? power("10", exponent) : short_number(value));
}

// K says nothing new beside a K for each layer, nor in_K and out_K where both are K.
bool is_implied(const Table& table, const std::string& column) {
  if (column != "K" && column != "in_K" && column != "out_K") return false;
  if (!table.has("K") || !table.has("in_K")) return table.has("layer_K");
  const bool all_alike =
      table.numbers("in_K") == table.numbers("K") && table.numbers("out_K") == table.numbers("K");
  return all_alike == (column != "K");
}

PlotText network_text(const NetworkSpec& network) {
  if (network.model != nullptr && !network.model->title.empty()) {
    const auto given = [](const char* column, double value) {
      return value == 0 ? PlotText() : assignment(column, value);
    };
    return comma_joined({std::string(network.model->title), given("k_0", network.degree),
                         given("gamma", network.gamma), given("k_min", network.kmin)});
  }
  const std::string& path = network.path;
  if (path == "-" || path.starts_with("/dev/fd/") || path == "/dev/stdin") return "";
  return std::filesystem::path(path).filename().string();
}

// From the shortest to the whole: for "ranked:old/hubs.txt", "hubs", "hubs.txt", "old/hubs" and so
// on.
std::array<std::string, 6> names_for(const std::string& value) {
  constexpr std::size_t kLongestName = 24;
  const bool is_listed = value.starts_with("ranked:") || value.starts_with("fixed:");
  std::filesystem::path path = value.substr(is_listed ? value.find(':') + 1 : 0);
  const std::filesystem::path file = path.filename();
  if (is_one_of(file.extension().string(), ".gz .bz2 .xz .zst .zip")) path.replace_extension();
  const std::string stem = path.stem();
  std::size_t cut = std::min(stem.size(), kLongestName);
  while (cut > 0 && cut < stem.size() && (stem[cut] & 0xC0) == 0x80) --cut;
  return {cut < stem.size() ? stem.substr(0, cut) + "…" : stem,
          stem,
          file,
          path.parent_path().filename() / stem,
          path,
          value};
}

std::string short_name(const std::string& value, const Table& whole, const std::string& column) {
  std::set<std::string> others;
  for (std::size_t row = 0; whole.has(column) && row < whole.rows.size(); ++row)
    others.insert(std::get<std::string>(whole.rows[row][whole.index_of(column)]));
  others.erase(value);
  const auto names = names_for(value);
  for (std::size_t length = 0; length < names.size(); ++length) {
    const auto clashes = [&](const std::string& other) {
      return names_for(other)[length] == names[length];
    };
    if (std::ranges::none_of(others, clashes)) return names[length];
  }
  return value;
}

}  // namespace

std::size_t distinct_values(const Table& table, const std::string& column) {
  if (!table.has(column)) return 0;
  const std::size_t index = table.index_of(column);
  std::set<Cell> values;
  for (const std::vector<Cell>& row : table.rows) values.insert(row[index]);
  return values.size();
}

Columns swept_columns(const Table& table) {
  Columns networks{"graph", "nodes"};
  std::erase_if(networks, [&](const std::string& column) { return !table.has(column); });
  const auto follows_network = [&](const std::string& column) {
    Columns both = networks;
    both.push_back(column);
    return split_by(table, both).size() == split_by(table, networks).size();
  };
  Columns swept;
  for (const std::string column : kKeyColumns) {
    if (distinct_values(table, column) < 2 || is_implied(table, column)) continue;
    if ((column != "c" && column != "q") || !follows_network(column)) swept.push_back(column);
  }
  return swept;
}

std::string take_axis(Columns& swept, const Table& table, const std::string& fallback) {
  std::string axis = fallback;
  std::size_t most = 0;
  for (const std::string& column : swept) {
    if (std::holds_alternative<std::string>(table.rows[0][table.index_of(column)])) continue;
    const std::size_t count = distinct_values(table, column);
    if (count > most) axis = column;
    most = std::max(most, count);
  }
  std::erase(swept, axis);
  return axis;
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

PlotText key_text(const Table& table, const Columns& keys, const Table& whole) {
  std::vector<PlotText> parts;
  for (const std::string& column : keys) {
    const Cell& cell = table.rows.front()[table.index_of(column)];
    const auto* text = std::get_if<std::string>(&cell);
    if (text == nullptr) {
      if (cell != Cell()) parts.push_back(assignment(column, table.numbers(column).front()));
    } else if (column == "workload" || column == "kernel") {
      parts.emplace_back(*text);
    } else if (column == "layer_K") {
      parts.push_back(symbol(column) + " = (" + *text + ")");
    } else {
      std::string name = short_name(*text, whole, column);
      if (column == "attack") name += name == "random" ? " failure" : " attack";
      if (column == "scheme" && std::ranges::count(keys, "attack") > 0) name += " scheme";
      parts.emplace_back(name);
    }
  }
  return comma_joined(parts);
}

PlotText setting_text(const Settings& settings, const Table& table, const Columns& hidden) {
  Columns fixed;
  for (const std::string column : {"nodes", "c", "K", "layer_K", "in_K", "out_K", "other_K", "f",
                                   "share", "p", "q", "alpha", "w", "scheme", "attack"}) {
    // Only these models take their mean degree as a parameter.
    const bool implied =
        column == "c" && settings.network.c.empty() && settings.network.rho.empty();
    if (!implied && !is_implied(table, column) && std::ranges::count(hidden, column) == 0 &&
        distinct_values(table, column) == 1)
      fixed.push_back(column);
  }
  const std::uint32_t layers = settings.network.named_layers();
  return comma_joined({table.has("graph") ? "" : network_text(settings.network),
                       settings.network.rewired ? "rewired" : "",
                       settings.network.directed ? "directed" : "",
                       layers > 1 ? fmt::format("{} layers", layers) : "",
                       settings.grid.mutual ? "mutual giant" : "", key_text(table, fixed)});
}

PlotAxis axis_for(const std::string& column) {
  return {.label = symbol(column),
          .logarithmic = column == "nodes",
          .whole_numbers = column.ends_with('K') || column == "round"};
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
  if (!table.has(size + "_below")) return jumps;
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
