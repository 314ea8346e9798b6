#include "src/io/evidence/degree_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "src/io/normal_form.hpp"
#include "src/io/numbers.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/table/sample_shape.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

using DegreeForm = DegreeLayout::Form;

constexpr std::string_view kDegreeNames = "degree degrees deg k degreek nodedegree var1 grad";
constexpr std::string_view kCountNames =
    "count counts frequency freq nk n nodes numberofnodes number pk probability prob p fraction "
    "proportion";

bool is_histogram_row(const SampleRow& row) {
  return std::count_if(row.fields.begin(), row.fields.end(), [](const std::string& field) {
           return parse_frequency(field).has_value();
         }) >= 2;
}

std::optional<std::size_t> column_named(const SampleRow& header, std::string_view names) {
  while (!names.empty()) {
    const std::string_view name = take_word(names);
    for (std::size_t column = 0; column < header.fields.size(); ++column) {
      if (name_key(header[column]) == name) return column;
    }
  }
  return std::nullopt;
}

// Without names, a third column is harmless unless it could be the counts, or their decimals.
bool are_ambiguous(SampleRows body, const std::vector<std::size_t>& columns, char delimiter) {
  if (delimiter == ',' && values_of(body, columns[1]) == ColumnValues{"0"}) return true;
  const auto rises = [&](std::size_t before, std::size_t column) {
    return parse_count(body[0][before]) < parse_count(body[0][column]);
  };
  // A row of degrees above a row of counts.
  if (body.size() == 2 && rises(columns[0], columns[1]) && rises(columns[1], columns[2]))
    return true;
  if (!counts_rows(body, columns[0]) || !could_be_row_index(body, columns[1])) return false;
  return is_mostly_integers(body, columns[2]) ||
         std::is_sorted(body.begin(), body.end(), [&](const auto& a, const auto& b) {
           return parse_count(a[columns[1]]) < parse_count(b[columns[1]]);
         });
}

// `uniq -c` puts the count first, padded to seven characters.
bool comes_from_uniq(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (line.size() < 9 || line[7] != ' ' || !is_digit(line[6]) ||
        !is_integer_text(trim(line.substr(0, 7))) || !is_integer_text(line.substr(8))) {
      return false;
    }
  }
  return true;
}

void choose_histogram_columns(const TextInput& input, const SampleRow* header, SampleRows body,
                              DegreeLayout& layout) {
  std::vector<std::size_t> columns = filled_columns(body);
  std::erase_if(columns, [&](std::size_t column) {
    return !holds_for_most(
        body, [&](const SampleRow& row) { return parse_frequency(row[column]).has_value(); });
  });
  if (columns.size() < 2) columns = filled_columns(body);
  std::optional<std::size_t> degree;
  std::optional<std::size_t> count;
  if (header != nullptr) {
    degree = column_named(*header, kDegreeNames);
    count = column_named(*header, kCountNames);
    if (!count && column_named(*header, "cumulative cumulativecount cumsum cdf ccdf")) {
      input.fail_at(header->line, "the counts are cumulative; give each degree's own count");
    }
    // R's write.table has no name for its row names.
    const bool shifted = header->fields.size() + 1 == layout.width && could_be_row_index(body, 0) &&
                         body[0].starts_quoted;
    if (shifted && degree) ++*degree;
    if (shifted && count) ++*count;
    const bool indexed = shifted || (names_row_index(name_key((*header)[0])) && degree != 0U);
    if (indexed && columns.size() > 2 && columns[0] == 0) columns.erase(columns.begin());
    if (!shifted) layout.width = std::max(layout.width, header->fields.size());
  }
  const bool ambiguous =
      columns.size() > 2
          ? !degree && (count || are_ambiguous(body, columns, layout.dialect.delimiter))
          : comes_from_uniq(input.sample().text);
  if (ambiguous) {
    input.fail_at(body[0].line,
                  fmt::format("the columns are ambiguous: {}; name two of them \"degree\" and "
                              "\"count\" in a header, and write decimals with a point",
                              list_columns(body[0].fields)));
  }
  std::erase_if(columns, [&](std::size_t column) { return column == degree || column == count; });
  columns.insert(columns.end(), {0, 1});
  layout.degree = degree ? *degree : columns[0];
  layout.count = count ? *count : columns[degree ? 0 : 1];
  if (layout.count == layout.degree) ++layout.count;
  if (!degree && !count && filled_columns(body).size() == 2) layout.form = DegreeForm::kPairs;
}

// Rows such as "<5,10", "NA,3" and "one,7" are bad data, and must not be skipped as headers.
bool starts_data(const SampleRow& row) {
  const auto first = std::find_if(row.fields.begin(), row.fields.end(),
                                  [](const auto& field) { return !field.empty(); });
  if (first == row.fields.end()) return false;
  const bool title = is_one_of(name_key(*first), "table figure fig year network sheet data n") ||
                     column_named(row, kDegreeNames) || filled_cells(row) > 2;
  const bool has_name = std::any_of(first->begin(), first->end(), is_letter);
  return is_number(*first) || (is_number(row.fields.back()) && !(has_name && title));
}

// The forms that have no column of counts.
std::optional<DegreeLayout> sequence_layout(const TableSample& sample) {
  const SampleRows rows = sample.rows;
  if (rows.empty()) return std::nullopt;
  const SampleRow& last = rows.back();
  const auto is_degree = [](std::string_view field) {
    return parse_count(without_brackets(field)).has_value();
  };
  const auto ends_in_degree = [&](const SampleRow& row) { return is_degree(row.fields.back()); };
  DegreeLayout layout{.dialect = sample.dialect,
                      .form = DegreeForm::kSequence,
                      .degree = last.fields.size() - 1,
                      .width = last.fields.size()};
  auto first = std::find_if(rows.begin(), rows.end(), [&](const SampleRow& row) {
    return row.fields.size() == layout.width &&
           (ends_in_degree(row) || (layout.width == 1 && !is_letter(row.fields[0][0])));
  });
  const auto header = std::find_if(
      rows.begin(), rows.begin() + std::min<std::size_t>(rows.size(), 20),
      [](const SampleRow& row) { return column_named(row, kDegreeNames).has_value(); });
  const bool headed = header != rows.end() && column_named(*header, kDegreeNames) &&
                      header + 1 != rows.end() && header <= first;
  const bool counted = headed && column_named(*header, kCountNames);
  if (headed && !counted && layout.width > 1 && header->fields.size() + 1 >= layout.width &&
      header->fields.size() <= layout.width) {
    layout.degree =
        column_named(*header, kDegreeNames).value_or(0) + layout.width - header->fields.size();
    const bool names_a_node =
        std::any_of(header->fields.begin(), header->fields.end(), [](const std::string& name) {
          return names_nodes(name_key(name)) && !contains(name_key(name), "nodes") &&
                 !contains(name_key(name), "vertices");
        });
    const bool after_index =
        layout.degree == layout.width - 1 && filled_columns(rows).size() == 2 &&
        (header->fields.size() == 1 || names_row_index(name_key((*header)[layout.degree - 1])));
    if (!names_a_node && !after_index && filled_cells(last) > 1) return std::nullopt;
    first = header + 1;
  } else if (first == rows.end() || counted) {
    return std::nullopt;
  } else if (first + 1 == rows.end() && filled_cells(last) > 2 &&
             std::all_of(last.fields.begin(), last.fields.end(), is_degree)) {
    if (std::any_of(rows.begin(), first,
                    [](const SampleRow& row) { return filled_cells(row) > 2; }))
      return std::nullopt;
    layout.form = DegreeForm::kRow;
  } else {
    const SampleRows body(first, rows.end());
    const std::vector<std::size_t> columns = filled_columns(body);
    // "ann 3", unlike "k=1 10" and "NA 3".
    const bool named_nodes =
        columns.size() == 2 && body.size() > 1 && holds_for_most(body, [&](const SampleRow& row) {
          const std::string_view name = row[columns[0]];
          return !is_number(name) && name.find_first_of("=<>") == name.npos &&
                 std::any_of(name.begin(), name.end(), is_letter);
        });
    if (!named_nodes && (columns.size() > 1 || std::any_of(rows.begin(), first, is_histogram_row)))
      return std::nullopt;
    if (named_nodes && (*first)[columns[0]].empty()) ++first;
    // A lone word above the numbers is their name, if it is known or is R's "x".
    const bool unknown_word = !named_nodes && !headed && first != rows.begin() &&
                              !contains(first[-1].fields.back(), " ") &&
                              first[-1].fields.size() == 1 && first[-1].fields[0] != "x";
    if (unknown_word) --first;
  }
  layout.first_line = first->line;
  layout.skipped_line = first == rows.begin() ? 0 : first[-1].line;
  layout.names_degrees =
      headed || (!sample.comments.empty() && column_named(sample.comments.back(), kDegreeNames));
  return layout;
}

}  // namespace

DegreeLayout detect_degree_layout(const TextInput& input) {
  const std::vector<TableSample> samples = sample_dialects(input.sample());
  const auto numeric_rows = [](const TableSample& sample) {
    const auto ends_with_number = [](const SampleRow& row) {
      return is_number(without_brackets(row.fields.back()));
    };
    const auto starts_with_numbers = [](const SampleRow& row) {
      return is_number(row[0]) && is_number(row[1]);
    };
    return std::tuple(std::count_if(sample.rows.begin(), sample.rows.end(), is_histogram_row),
                      std::count_if(sample.rows.begin(), sample.rows.end(), starts_with_numbers),
                      std::count_if(sample.rows.begin(), sample.rows.end(), ends_with_number));
  };
  const TableSample& sample = *std::max_element(
      samples.begin(), samples.end(),
      [&](const auto& a, const auto& b) { return numeric_rows(a) < numeric_rows(b); });
  if (const auto sequence = sequence_layout(sample)) return *sequence;
  const SampleRows rows = sample.rows;
  auto first =
      static_cast<std::size_t>(std::find_if(rows.begin(), rows.end(), starts_data) - rows.begin());
  // A title may start with a number too.
  for (std::size_t index = first; index < rows.size() && !is_histogram_row(rows[index]); ++index) {
    if (column_named(rows[index], kDegreeNames)) first = index + 1;
  }
  // ",0" and ",0,1" are the headers that pandas gives to columns without names.
  if (first + 1 < rows.size() && rows[first][0].empty() && rows[first][1] == "0" &&
      !rows[first + 1][0].empty())
    ++first;
  if (first == rows.size()) {
    input.fail_at(rows.empty() ? 1 : rows[0].line, trim(input.sample().text).empty()
                                                       ? "the file is empty"
                                                       : "the file has no degrees");
  }
  const SampleRows body = rows.subspan(first);
  DegreeLayout layout{sample.dialect, body[0].line};
  layout.width = std::max(layout.width, usual_width(body));
  if (first > 0) layout.skipped_line = rows[first - 1].line;
  const SampleRow* header = first > 0                 ? &rows[first - 1]
                            : sample.comments.empty() ? nullptr
                                                      : &sample.comments.back();
  // Prose, or names with spaces in a table that spaces delimit.
  const bool prose =
      header != nullptr &&
      (header->fields.size() < 2 ||
       (header->fields.size() > layout.width && (first == 0 || sample.dialect.delimiter == ' ')));
  choose_histogram_columns(input, prose ? nullptr : header, body, layout);
  return layout;
}

std::optional<double> parse_frequency(std::string_view field) {
  if (field.ends_with('%')) field = trim(field.substr(0, field.size() - 1));
  // "1 200", with any kind of space.
  std::string digits = composed(field);
  for (std::size_t end = digits.size();
       end > 4 && digits[end - 4] == ' ' && is_integer_text(digits.substr(end - 3, 3)); end -= 4) {
    digits.erase(end - 4, 1);
  }
  return parse_number(digits);
}

std::string_view without_brackets(std::string_view field) {
  if (field.starts_with('[')) field.remove_prefix(1);
  if (field.ends_with(']')) field.remove_suffix(1);
  return trim(field);
}

}  // namespace kperc
