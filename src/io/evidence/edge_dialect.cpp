#include <array>

#include "src/io/evidence/evidence.hpp"

namespace kperc {
namespace {

// Whether a field shows that the row was split at something inside a label or a number.
bool is_split_wrongly(const SampleRow& row, char delimiter) {
  const std::string_view first = row[0];
  if (first.empty()) return false;
  // "a,<tab>b" and "(0, 1) (0, 2)".
  if (first.ends_with(',') || first.ends_with(';')) return true;
  if (first.starts_with('(') && !contains(first, ")")) return true;
  // Quotes stay in a field only if its delimiter did not follow them.
  const auto quotes = std::ranges::count(first, '"');
  if (quotes % 2 == 1 || (first.starts_with('"') && quotes > 2)) return true;
  const auto spaces = std::ranges::count(first, ' ');
  // "a b # one, two"
  if (spaces >= 3 && contains(first, " # ")) return true;
  switch (delimiter) {
    case ',':  // "a b 0,5" and "a b {'x': 1, 'y': 2}"
      if (spaces >= 1 && is_number(first.substr(0, first.find(' '))) && row.fields.size() > 2 &&
          contains(row[1], " ") && is_digit(row[1][0])) {
        return true;  // "0 0,5 0,2"
      }
      return spaces >= 2 &&
             (contains(first, " {") ||
              (is_number(first.substr(first.rfind(' ') + 1)) && is_integer_text(row[1])));
    case ';':  // "a,b,x;y"
      return std::ranges::count(first, ',') >= 2 && !contains(first, ", ");
    case '|':  // "gi|12 gi|34"
      return row.fields.size() >= 3 && contains(row[1], " ") && spaces == 0;
    default:
      return false;
  }
}

// Every row is a word and one more cell, and those cells hold lists of many lengths.
bool parts_nodes_from_lists(const TableSample& sample) {
  std::set<std::ptrdiff_t> lengths;
  for (const SampleRow& row : sample.rows) {
    if (row.fields.size() > 2 || row[0].find_first_of(" \t;") != std::string_view::npos ||
        contains(row[1], "\t"))
      return false;
    if (row.fields.size() == 2)
      lengths.insert(
          std::count_if(row[1].begin(), row[1].end(), [](char c) { return c == ' ' || c == ';'; }));
  }
  return sample.dialect.delimiter != ' ' && lengths.size() >= 3;
}

bool has_cells_alone(const SampleRow& row) {
  return std::all_of(row.fields.begin() + 1, row.fields.end(),
                     [](const std::string& cell) { return cell.empty() || is_number(cell); });
}

// The tests that a dialect passes, the most telling first. A wrong choice shows later, as rows
// without two ids.
std::array<bool, 7> merits_of(const TableSample& sample) {
  const SampleRows rows = sample.rows.size() > 4 ? typical_rows(sample.rows) : sample.rows;
  const auto split_rows =
      std::ranges::count_if(rows, [](const SampleRow& row) { return filled_cells(row) > 1; });
  const SampleRows typical = typical_rows(sample.rows);
  const std::vector<std::size_t> columns = filled_columns(typical);
  // A matrix whose zeros are empty cells has rows that hardly split.
  const bool grid =
      sample.dialect.delimiter != ' ' && !rows.empty() &&
      std::ranges::all_of(
          rows,
          [&](const SampleRow& row) {
            const bool two_ids = contains(row[0], " ") && (is_digit(row[0][0]) || row.cells < 4);
            return row.cells > 2 && row.cells == rows[0].cells && !two_ids && has_cells_alone(row);
          }) &&
      std::ranges::any_of(rows,
                          [](const SampleRow& row) { return filled_cells(row) < row.cells; }) &&
      filled_columns(sample.rows).size() > 2;
  if (!grid && (split_rows == 0 || 2 * split_rows < std::ssize(rows))) return {};
  const bool sound = !holds_for_most(
      rows, [&](const SampleRow& row) { return is_split_wrongly(row, sample.dialect.delimiter); });
  const bool integers = columns.size() > 1 && holds_for_most(typical, [&](const SampleRow& row) {
                          return is_integer_id(row[columns[0]]) && is_integer_id(row[columns[1]]);
                        });
  const bool numbers = holds_for_most(typical, [](const SampleRow& row) {
    return row.fields.size() > 2 && has_cells_alone(row) &&
           (is_number(row[0]) || !contains(row[0], ",")) && !row[0].ends_with(',') &&
           !contains(row[0], ";") && !contains(row[0], "\t") &&
           (row.fields.size() > 3 || is_number(row[0]));
  });
  // Spaces split the words of any header, so only one above rows of its own width speaks for them.
  const auto parts = find_known_header(sample);
  const bool header = parts && (sample.dialect.delimiter != ' ' ||
                                (parts->header->fields.size() == usual_width(typical) &&
                                 parts->body.size() < sample.rows.size() && sound));
  const bool numbers_alone = numbers && (sound || sample.dialect.delimiter == ' ');
  return {true,
          header,
          integers && numbers_alone,
          grid || parts_nodes_from_lists(sample),
          integers,
          numbers_alone,
          sound};
}

}  // namespace

TableSample sample_edge_table(const TextSample& text) {
  std::vector<TableSample> samples = sample_dialects(text);
  return std::move(*std::ranges::max_element(samples, {}, merits_of));
}

}  // namespace kperc
