#include "src/table/table_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "src/io/label_field.hpp"
#include "src/table/display.hpp"

namespace kperc {
namespace {

std::string csv_field(const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return label_field(*text);
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) return std::to_string(*whole);
  const auto* real = std::get_if<double>(&cell);
  // Adding zero turns -0 into 0.
  return real == nullptr || std::isnan(*real) ? "" : fmt::format("{}", *real + 0.0);
}

// A cell cut at the place where its column lines up: a number's decimal point, or a text's start.
struct AlignedCell {
  std::string before;
  std::string after;
};

AlignedCell aligned_cell(const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) {
    return {"", printable(label_field(*text))};
  }
  std::string digits = csv_field(cell);
  if (digits.empty()) return {"-", ""};
  if (const auto* real = std::get_if<double>(&cell)) digits = short_number(*real + 0.0);
  const std::size_t point = std::min(digits.find_first_of(".e"), digits.size());
  return {digits.substr(0, point), digits.substr(point)};
}

struct ColumnWidths {
  std::size_t before = 0;
  std::size_t after = 0;
  std::size_t whole = 0;
};

std::vector<ColumnWidths> column_widths(const Table& table) {
  std::vector<ColumnWidths> widths(table.columns.size());
  for (std::size_t column = 0; column < widths.size(); ++column) {
    ColumnWidths& width = widths[column];
    for (const std::vector<Cell>& row : table.rows) {
      const AlignedCell cell = aligned_cell(row[column]);
      width.before = std::max(width.before, cell.before.size());
      width.after = std::max(width.after, display_width(cell.after));
    }
    width.whole = std::max(width.before + width.after, table.columns[column].size());
  }
  return widths;
}

void write_trimmed(std::string& line, const TextSink& sink) {
  line.erase(line.find_last_not_of(' ') + 1);
  sink(line += '\n');
  line.clear();
}

}  // namespace

void write_aligned(const Table& table, const TextSink& sink) {
  const std::vector<ColumnWidths> widths = column_widths(table);
  std::string line;
  for (std::size_t column = 0; column < widths.size(); ++column) {
    const std::string& name = table.columns[column];
    const bool whole_numbers = widths[column].after == 0;
    const std::string padding(widths[column].whole - name.size(), ' ');
    line += whole_numbers ? padding + name : name + padding;
    line += "  ";
  }
  write_trimmed(line, sink);
  for (const std::vector<Cell>& row : table.rows) {
    for (std::size_t column = 0; column < widths.size(); ++column) {
      const ColumnWidths& width = widths[column];
      const AlignedCell cell = aligned_cell(row[column]);
      const std::size_t before = width.after == 0 ? width.whole : width.before;
      line.append(before - cell.before.size(), ' ').append(cell.before).append(cell.after);
      line.append(width.whole - before - display_width(cell.after) + 2, ' ');
    }
    write_trimmed(line, sink);
  }
  if (table.partial) sink("(partial: the run was interrupted)\n");
}

void write_csv(const Table& table, const TextSink& sink) {
  std::string line;
  for (const std::string& name : table.columns) line.append(line.empty() ? "" : ",").append(name);
  sink(line += table.partial ? ",partial\n" : "\n");
  for (const std::vector<Cell>& row : table.rows) {
    line.clear();
    for (const Cell& cell : row)
      line.append(&cell == row.data() ? "" : ",").append(csv_field(cell));
    sink(line += table.partial ? ",1\n" : "\n");
  }
}

void write_list(const Table& table, const TextSink& sink) {
  if (table.partial) sink("# partial: the run was interrupted\n");
  for (const std::vector<Cell>& row : table.rows) sink(csv_field(row.front()) + '\n');
}

}  // namespace kperc
