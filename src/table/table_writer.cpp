#include "src/table/table_writer.hpp"

#include <fmt/format.h>

#include <cmath>

#include "src/io/label_field.hpp"

namespace kperc {
namespace {

std::string csv_field(const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return label_field(*text);
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) return std::to_string(*whole);
  const auto* real = std::get_if<double>(&cell);
  // Adding zero turns -0 into 0.
  return real == nullptr || std::isnan(*real) ? "" : fmt::format("{}", *real + 0.0);
}

}  // namespace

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
