// Questions about the rows of a sample.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "src/io/table/records.hpp"

namespace kperc {

using SampleRows = std::span<const SampleRow>;
using ColumnValues = std::unordered_set<std::string_view>;

// The later half, which no title or header reaches.
inline SampleRows typical_rows(SampleRows rows) {
  return rows.last(rows.size() < 2 ? rows.size() : rows.size() / 2);
}

template <typename Test>
bool holds_for_most(SampleRows rows, Test test) {
  return 2 * static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), test)) > rows.size();
}

// An integer in any spelling.
bool is_integer_id(std::string_view field);

// The commonest number of fields.
std::size_t usual_width(SampleRows rows);
// Those that are not empty throughout.
std::vector<std::size_t> filled_columns(SampleRows rows);
std::size_t filled_cells(const SampleRow& row);

ColumnValues values_of(SampleRows rows, std::size_t column);
bool is_mostly_integers(SampleRows rows, std::size_t column);
bool is_mostly_text(SampleRows rows, std::size_t column);
bool is_numeric_column(SampleRows rows, std::size_t column);
// Integers that never repeat, as in the index of a table that may have been filtered or sorted.
bool could_be_row_index(SampleRows rows, std::size_t column);
// Whether the column runs 0, 1, 2 and so on, or 1, 2, 3.
bool counts_rows(SampleRows rows, std::size_t column);

// The same along a row from column `first` on; R's "V1", "V2" count too.
bool numbers_its_columns(const SampleRow& row, std::size_t first);

// "1 "source", 2 "target"", for a message.
std::string list_columns(const std::vector<std::string>& names);

}  // namespace kperc
