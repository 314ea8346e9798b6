#include <fmt/format.h>

#include <map>

#include "src/io/numbers.hpp"
#include "src/io/table/records.hpp"
#include "src/io/text.hpp"

namespace kperc {

bool is_integer_id(std::string_view field) {
  return is_integer_text(field) || integer_from_float(field).has_value();
}

std::size_t usual_width(SampleRows rows) {
  std::map<std::size_t, std::size_t> counts;
  std::size_t usual = 0;
  for (const SampleRow& row : rows) {
    const std::size_t count = ++counts[row.fields.size()];
    if (count >= counts[usual]) usual = row.fields.size();
  }
  return usual;
}

std::vector<std::size_t> filled_columns(SampleRows rows) {
  std::vector<bool> filled;
  for (const SampleRow& row : rows) {
    filled.resize(std::max(filled.size(), row.fields.size()));
    for (std::size_t column = 0; column < row.fields.size(); ++column) {
      if (!row[column].empty()) filled[column] = true;
    }
  }
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < filled.size(); ++column) {
    if (filled[column]) columns.push_back(column);
  }
  return columns;
}

std::size_t filled_cells(const SampleRow& row) {
  return row.fields.size() - std::ranges::count(row.fields, "");
}

ColumnValues values_of(SampleRows rows, std::size_t column) {
  ColumnValues values;
  for (const SampleRow& row : rows) {
    if (!row[column].empty()) values.insert(row[column]);
  }
  return values;
}

bool is_mostly_integers(SampleRows rows, std::size_t column) {
  return holds_for_most(rows, [&](const SampleRow& row) { return is_integer_id(row[column]); });
}

bool is_mostly_text(SampleRows rows, std::size_t column) {
  return holds_for_most(
      rows, [&](const SampleRow& row) { return !row[column].empty() && !is_number(row[column]); });
}

bool is_numeric_column(SampleRows rows, std::size_t column) {
  return !rows.empty() &&
         std::ranges::all_of(rows, [&](const SampleRow& row) { return is_number(row[column]); });
}

bool could_be_row_index(SampleRows rows, std::size_t column) {
  const ColumnValues values = values_of(rows, column);
  return !rows.empty() && values.size() == rows.size() &&
         std::ranges::all_of(values, is_integer_id);
}

bool counts_rows(SampleRows rows, std::size_t column) {
  if (rows.empty()) return false;
  std::uint64_t expected = parse_count(rows[0][column]) == 0U ? 0 : 1;
  return std::ranges::all_of(
      rows, [&](const SampleRow& row) { return parse_count(row[column]) == expected++; });
}

bool numbers_its_columns(const SampleRow& row, std::size_t first) {
  const auto number = [&](std::size_t column) {
    const std::string_view name = row[column];
    return parse_count(name.starts_with('V') || name.starts_with('X') ? name.substr(1) : name);
  };
  if (row.fields.size() < first + 2) return false;
  std::uint64_t expected = number(first) == 0U ? 0 : 1;
  for (std::size_t column = first; column < row.fields.size(); ++column) {
    if (number(column) != expected++) return false;
  }
  return true;
}

std::string list_columns(const std::vector<std::string>& names) {
  constexpr std::size_t kListed = 40;
  std::string list;
  for (std::size_t column = 0; column < std::min(names.size(), kListed); ++column)
    list += fmt::format("{}{} {}", column == 0 ? "" : ", ", column + 1, excerpt(names[column]));
  return names.size() > kListed ? list + ", ..." : list;
}

}  // namespace kperc
