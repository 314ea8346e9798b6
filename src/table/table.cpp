#include "kperc/table.hpp"

#include <algorithm>
#include <limits>

#include "kperc/error.hpp"

namespace kperc {

bool Table::has(std::string_view column) const {
  return std::find(columns.begin(), columns.end(), column) != columns.end();
}

std::size_t Table::index_of(std::string_view column) const {
  const auto found = std::find(columns.begin(), columns.end(), column);
  if (found == columns.end()) throw Error("the table has no column '" + std::string(column) + "'");
  return static_cast<std::size_t>(found - columns.begin());
}

std::vector<double> Table::numbers(std::string_view column) const {
  const std::size_t index = index_of(column);
  std::vector<double> values(rows.size(), std::numeric_limits<double>::quiet_NaN());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const Cell& cell = rows[row][index];
    if (const auto* real = std::get_if<double>(&cell)) values[row] = *real;
    if (const auto* whole = std::get_if<std::int64_t>(&cell)) {
      values[row] = static_cast<double>(*whole);
    }
  }
  return values;
}

}  // namespace kperc
