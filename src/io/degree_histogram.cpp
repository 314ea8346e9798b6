#include "src/io/degree_histogram.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "src/base/graph.hpp"
#include "src/base/observer.hpp"
#include "src/io/numbers.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/table/sample_shape.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

struct HistogramLayout {
  Dialect dialect;
  std::uint64_t first_line = 0;
  std::size_t degree = 0;
  std::size_t count = 1;
  std::size_t width = 2;
  std::uint64_t skipped_line = 0;
};

constexpr std::string_view kDegreeNames = "degree degrees deg k degreek nodedegree var1";

// Percentages are proportions like any other.
std::optional<double> parse_frequency(std::string_view field) {
  if (field.ends_with('%')) field = trim(field.substr(0, field.size() - 1));
  return parse_number(field);
}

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
                              HistogramLayout& layout) {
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
    count = column_named(*header,
                         "count counts frequency freq nk n nodes numberofnodes number "
                         "pk probability prob p fraction proportion");
    if (degree && !count && column_named(*header, "node id label name vertex nodeid")) {
      input.fail_at(header->line,
                    "this lists each node's degree; give a row for each degree, with its count");
    }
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
}

// Rows such as "<5,10" and "NA,3" are bad data, and must not be skipped as headers.
bool starts_data(const SampleRow& row) {
  const auto first = std::find_if(row.fields.begin(), row.fields.end(),
                                  [](const auto& field) { return !field.empty(); });
  if (first == row.fields.end()) return false;
  const bool has_name = std::any_of(first->begin(), first->end(), is_letter);
  return is_number(*first) ||
         (is_number(row.fields.back()) && (!has_name || is_missing_value(*first)));
}

HistogramLayout detect_histogram_layout(const TextInput& input) {
  const std::vector<TableSample> samples = sample_dialects(input.sample());
  const auto numeric_rows = [](const TableSample& sample) {
    const auto starts_with_numbers = [](const SampleRow& row) {
      return is_number(row[0]) && is_number(row[1]);
    };
    return std::pair(std::count_if(sample.rows.begin(), sample.rows.end(), is_histogram_row),
                     std::count_if(sample.rows.begin(), sample.rows.end(), starts_with_numbers));
  };
  const TableSample& sample = *std::max_element(
      samples.begin(), samples.end(),
      [&](const auto& a, const auto& b) { return numeric_rows(a) < numeric_rows(b); });
  const SampleRows rows = sample.rows;
  auto first =
      static_cast<std::size_t>(std::find_if(rows.begin(), rows.end(), starts_data) - rows.begin());
  // A title may start with a number too.
  for (std::size_t index = first; index < rows.size() && !is_histogram_row(rows[index]); ++index) {
    if (column_named(rows[index], kDegreeNames)) first = index + 1;
  }
  // ",0" and ",0,1" are the headers that pandas gives to columns without names.
  if (first + 1 < rows.size() && rows[first][0].empty() && !rows[first + 1][0].empty()) ++first;
  if (first == rows.size()) {
    input.fail_at(rows.empty() ? 1 : rows[0].line,
                  trim(input.sample().text).empty()
                      ? "the file is empty"
                      : "the file has no rows of a degree and a count");
  }
  const SampleRows body = rows.subspan(first);
  HistogramLayout layout{sample.dialect, body[0].line};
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

// "1,234" is 1234 in English and 1.234 in German, and "1.234" the reverse.
bool could_be_grouped(std::string_view field, char mark) {
  const std::size_t at = field.find(mark);
  return at >= 1 && at <= 3 && field.size() == at + 4 && field[0] != '0' &&
         is_integer_text(field.substr(0, at)) && is_integer_text(field.substr(at + 1));
}

std::vector<DegreeCount> parse_histogram(TextInput& input, const HistogramLayout& layout) {
  RecordSplitter splitter(layout.dialect);
  std::map<std::uint32_t, double> counts;
  std::optional<std::pair<std::uint64_t, std::string>> grouped;
  bool has_plain_fraction = false;
  // "1.500" is a decimal number, unless commas are ruled out or other counts have no decimals.
  bool may_group = layout.dialect.delimiter == ';';
  for (std::string_view line; input.next_line(line);) {
    const std::string_view bare = trim(line);
    if (input.line() < layout.first_line || bare.empty() || is_comment_mark(bare[0])) continue;
    const auto& fields = splitter.read(line, input);
    if (fields.empty() || is_quoted_comment(fields)) continue;
    if (fields.size() <= std::max(layout.degree, layout.count)) {
      input.fail("the row needs a degree and a count, but has only " + excerpt(fields.back()));
    }
    if (fields.size() > layout.width && is_number(fields[layout.width])) {
      input.fail(
          fmt::format("the row has {} fields where others have {}; write numbers without "
                      "separators, and decimals with a point",
                      fields.size(), layout.width));
    }
    const std::string_view count_field =
        fields[layout.count].substr(0, fields[layout.count].find(" #"));
    const auto degree = parse_count(fields[layout.degree]);
    const auto count = parse_frequency(trim(count_field));
    if (!degree || *degree >= kMaxNodes) {
      input.fail(fmt::format("the degree {} is not a whole number from 0 to {}",
                             excerpt(fields[layout.degree]), kMaxNodes - 1));
    }
    if (!count || *count < 0) {
      input.fail(
          fmt::format("the count {} is not a plain number of 0 or more", excerpt(count_field)));
    }
    if (!counts.emplace(*degree, *count).second) {
      input.fail(
          fmt::format("degree {} has a second row; the columns are degree, then count", *degree));
    }
    if (could_be_grouped(count_field, ',') || could_be_grouped(count_field, '.')) {
      if (!grouped) grouped.emplace(input.line(), count_field);
      may_group = may_group || contains(count_field, ",");
    } else if (count_field.find_first_of(".,") != count_field.npos) {
      has_plain_fraction = true;
    } else {
      may_group = may_group || *count > 0;
    }
  }
  if (grouped && may_group && !has_plain_fraction) {
    input.fail_at(grouped->first,
                  fmt::format("the count {} may have a decimal mark or a thousands separator; "
                              "write it without separators, or with more decimals",
                              excerpt(grouped->second)));
  }
  std::vector<DegreeCount> histogram;
  for (const auto& [degree, count] : counts) {
    if (count > 0) histogram.push_back({degree, count});
  }
  if (histogram.empty()) input.fail("every count is zero");
  return histogram;
}

}  // namespace

std::vector<DegreeCount> read_degree_histogram(const std::string& path, const Observer& observer) {
  TextInput input(path, observer);
  return read_degree_histogram(input, observer);
}

std::vector<DegreeCount> read_degree_histogram(TextInput& input, const Observer& observer) {
  const HistogramLayout layout = detect_histogram_layout(input);
  std::vector<DegreeCount> histogram =
      input.locating_faults([&] { return parse_histogram(input, layout); });
  const std::string header = layout.skipped_line > 0
                                 ? fmt::format("; took line {} for a header", layout.skipped_line)
                                 : "";
  double total = 0;
  for (const DegreeCount& row : histogram) total += row.count;
  note(observer, fmt::format("read {}: {} from {} to {}, whose counts add up to {:.10g}{}",
                             input.name(), count_of(histogram.size(), "degree"),
                             histogram.front().degree, histogram.back().degree, total, header));
  return histogram;
}

}  // namespace kperc
