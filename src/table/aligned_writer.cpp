#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "src/io/label_field.hpp"
#include "src/io/text.hpp"
#include "src/table/display.hpp"
#include "src/table/table_writer.hpp"

namespace kperc {
namespace {

constexpr int kDigits = 6;
constexpr std::size_t kGap = 2;

struct ShownColumn {
  std::string name;
  std::vector<std::string> cells;
  bool is_text = false;
};

// Those that say which row it is.
bool is_key(const std::string& name) {
  return is_one_of(name,
                   "K p q c nodes realizations samples instances instance scheme attack graph "
                   "alpha w budget node workload backend kernel baseline threads");
}

std::string rounded(const Cell& cell, int digits) {
  if (const auto* text = std::get_if<std::string>(&cell)) return printable(label_field(*text));
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) return std::to_string(*whole);
  const auto* real = std::get_if<double>(&cell);
  // Adding zero turns -0 into 0.
  return real == nullptr || std::isnan(*real) ? "-" : fmt::format("{:.{}g}", *real + 0.0, digits);
}

// 0.35121 with an error of 0.00043 is 0.35121(43).
std::string with_error(const Cell& cell, double error) {
  const auto* mean = std::get_if<double>(&cell);
  if (mean == nullptr || !std::isfinite(*mean) || !std::isfinite(error) || error <= 0)
    return rounded(cell, kDigits);
  const int leading = static_cast<int>(std::floor(std::log10(std::max(std::abs(*mean), error))));
  const int decimals = std::max(
      0,
      std::min(1 - static_cast<int>(std::floor(std::log10(error * 1.005))), kDigits - 1 - leading));
  const double units = error * std::pow(10, decimals);
  if (units < 0.5) return rounded(cell, kDigits);
  return fmt::format("{:.{}f}({:.{}f})", *mean + 0.0, decimals,
                     decimals == 1 && units >= 10 ? error : units,
                     decimals == 1 && units >= 10 ? 1 : 0);
}

ShownColumn shown_column(const Table& table, std::size_t column) {
  ShownColumn shown{table.columns[column]};
  const std::string& name = shown.name;
  const std::vector<double> errors =
      table.has(name + "_se") ? table.numbers(name + "_se") : std::vector<double>();
  const auto fill = [&](int digits) {
    shown.cells.clear();
    for (const std::vector<Cell>& row : table.rows) {
      shown.is_text = shown.is_text || std::holds_alternative<std::string>(row[column]);
      shown.cells.push_back(errors.empty() ? rounded(row[column], digits)
                                           : with_error(row[column], errors[shown.cells.size()]));
    }
  };
  fill(name.ends_with("_sd") || name.ends_with("_diff") ? 2 : kDigits);
  if (!is_key(name) || shown.is_text) return shown;
  // Rows must stay apart, however close their parameters.
  std::set<Cell> values;
  for (const std::vector<Cell>& row : table.rows) values.insert(row[column]);
  if (std::set(shown.cells.begin(), shown.cells.end()).size() < values.size()) fill(15);
  return shown;
}

// Numbers line up at their decimal points, and text at its start.
void pad(ShownColumn& column) {
  const auto before_point = [&](const std::string& cell) {
    return column.is_text ? 0 : std::min(cell.find_first_of(".e("), cell.size());
  };
  std::size_t before = 0;
  std::size_t after = 0;
  for (const std::string& cell : column.cells) {
    before = std::max(before, before_point(cell));
    after = std::max(after, display_width(cell) - before_point(cell));
  }
  const std::size_t whole = std::max(before + after, column.name.size());
  if (after == 0) before = whole;
  for (std::string& cell : column.cells) {
    cell.insert(0, before - before_point(cell), ' ');
    cell.append(whole - display_width(cell), ' ');
  }
  column.name.insert(after == 0 ? 0 : column.name.size(), whole - column.name.size(), ' ');
}

void write_heading(const std::vector<std::string>& facts, const TextSink& sink, std::size_t width) {
  std::string line;
  for (const std::string& fact : facts) {
    if (!line.empty() && display_width(line) + kGap + display_width(fact) > width)
      sink(std::exchange(line, "") + '\n');
    line += (line.empty() ? "# " : ", ") + fact;
  }
  if (!line.empty()) sink(line + '\n');
}

void write_block(const std::vector<const ShownColumn*>& block, const TextSink& sink) {
  for (std::size_t row = 0; row <= block.front()->cells.size(); ++row) {
    std::string line;
    for (const ShownColumn* column : block)
      line.append(row == 0 ? column->name : column->cells[row - 1]).append(kGap, ' ');
    line.erase(line.find_last_not_of(' ') + 1);
    sink(line + '\n');
  }
}

// Every block after the first starts with the keys again, unless they take too much of it.
void write_blocks(std::vector<ShownColumn>& columns, const TextSink& sink, std::size_t width) {
  std::vector<const ShownColumn*> keys;
  std::size_t key_width = 0;
  for (ShownColumn& column : columns) {
    const bool key = is_key(column.name);
    pad(column);
    if (!key || 2 * (key_width + column.name.size()) > width) continue;
    keys.push_back(&column);
    key_width += column.name.size() + kGap;
  }
  std::size_t all = 0;
  for (const ShownColumn& column : columns) all += column.name.size() + kGap;
  if (all - kGap <= width) {
    keys.clear();
    key_width = 0;
  }
  std::vector<const ShownColumn*> block = keys;
  std::size_t used = key_width;
  for (const ShownColumn& column : columns) {
    if (std::ranges::count(keys, &column) != 0) continue;
    if (block.size() > keys.size() && used + column.name.size() > width) {
      write_block(std::exchange(block, keys), sink);
      sink("\n");
      used = key_width;
    }
    block.push_back(&column);
    used += column.name.size() + kGap;
  }
  write_block(block, sink);
}

}  // namespace

void write_aligned(const Table& table, const TextSink& sink, std::size_t width) {
  std::vector<ShownColumn> columns;
  std::vector<std::string> facts;
  // A table of nodes may be read back as a list.
  const bool lifts =
      !table.has("node") && !table.rows.empty() && !std::ranges::all_of(table.columns, is_key);
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    const std::string& name = table.columns[column];
    if (name.ends_with("_se") && table.has(name.substr(0, name.size() - 3))) continue;
    ShownColumn shown = shown_column(table, column);
    if (!lifts || !is_key(name) ||
        std::ranges::count(shown.cells, shown.cells.front()) != std::ssize(shown.cells)) {
      columns.push_back(std::move(shown));
    } else if (shown.cells.front() != "-") {
      facts.push_back(name + " = " + shown.cells.front());
    }
  }
  write_heading(facts, sink, width);
  if (!columns.empty()) write_blocks(columns, sink, width);
  if (table.partial) sink("(partial: the run was interrupted)\n");
}

}  // namespace kperc
