#include "src/io/degree_histogram.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>

#include "src/base/graph.hpp"
#include "src/base/observer.hpp"
#include "src/io/numbers.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/table/records.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace kperc {
namespace {

struct DegreeLayout {
  enum class Form {
    kHistogram,
    // A degree for each node, in the column `degree`.
    kSequence,
    // The same in a single row.
    kRow,
    // Two columns without telling names: a degree and its count, or a node and its degree.
    kPairs,
  };

  Dialect dialect;
  std::uint64_t first_line = 0;
  Form form = Form::kHistogram;
  std::size_t degree = 0;
  std::size_t count = 1;
  std::size_t width = 2;
  std::uint64_t skipped_line = 0;
  bool names_degrees = false;
};

using DegreeForm = DegreeLayout::Form;

constexpr std::string_view kDegreeNames = "degree degrees deg k degreek nodedegree var1 grad";
constexpr std::string_view kCountNames =
    "count counts frequency freq nk n nodes numberofnodes number pk probability prob p fraction "
    "proportion";

// Percentages are proportions like any other.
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

// The first and last numbers of "[3, 2, 2]" come with a bracket.
std::string_view without_brackets(std::string_view field) {
  if (field.starts_with('[')) field.remove_prefix(1);
  if (field.ends_with(']')) field.remove_suffix(1);
  return trim(field);
}

bool is_histogram_row(const SampleRow& row) {
  return std::ranges::count_if(row.fields, [](const std::string& field) {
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
         std::ranges::is_sorted(body, [&](const auto& a, const auto& b) {
           return parse_count(a[columns[1]]) < parse_count(b[columns[1]]);
         });
}

// `uniq -c` puts the count first, padded to seven characters.
bool comes_from_uniq(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    if (line.size() < 9 || line[7] != ' ' || !is_digit(line[6]) ||
        !is_integer_text(trim(line.substr(0, 7))) || !is_integer_text(line.substr(8)))
      return false;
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
    if (!count && column_named(*header, "cumulative cumulativecount cumsum cdf ccdf"))
      input.fail_at(header->line, "the counts are cumulative; give each degree's own count");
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
                  "the columns are ambiguous: {}; name two of them \"degree\" and "
                  "\"count\" in a header, and write decimals with a point",
                  list_columns(body[0].fields));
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
  const auto first =
      std::ranges::find_if(row.fields, [](const auto& field) { return !field.empty(); });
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
  auto first = std::ranges::find_if(rows, [&](const SampleRow& row) {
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
    const bool names_a_node = std::ranges::any_of(header->fields, [](const std::string& name) {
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
             std::ranges::all_of(last.fields, is_degree)) {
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
                 std::ranges::any_of(name, is_letter);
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

DegreeLayout detect_degree_layout(const TextInput& input) {
  const std::vector<TableSample> samples = sample_dialects(input.sample());
  const auto numeric_rows = [](const TableSample& sample) {
    const auto ends_with_number = [](const SampleRow& row) {
      return is_number(without_brackets(row.fields.back()));
    };
    const auto starts_with_numbers = [](const SampleRow& row) {
      return is_number(row[0]) && is_number(row[1]);
    };
    return std::tuple(std::ranges::count_if(sample.rows, is_histogram_row),
                      std::ranges::count_if(sample.rows, starts_with_numbers),
                      std::ranges::count_if(sample.rows, ends_with_number));
  };
  const TableSample& sample = *std::ranges::max_element(
      samples, [&](const auto& a, const auto& b) { return numeric_rows(a) < numeric_rows(b); });
  if (const auto sequence = sequence_layout(sample)) return *sequence;
  const SampleRows rows = sample.rows;
  auto first = static_cast<std::size_t>(std::ranges::find_if(rows, starts_data) - rows.begin());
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

using CountOfDegree = std::map<std::uint32_t, double>;

template <typename Visit>
void for_each_degree_row(TextInput& input, const DegreeLayout& layout, Visit visit) {
  RecordSplitter splitter(layout.dialect);
  for (std::string_view line; input.next_line(line);) {
    const std::string_view bare = trim(line);
    if (input.line() < layout.first_line || bare.empty()) continue;
    if (is_comment_mark(bare[0]) && !starts_with_cell_error(bare)) continue;
    const auto& fields = splitter.read(line, input);
    if (fields.empty() || is_quoted_comment(fields)) continue;
    if (fields.size() > 1 && names_a_total(name_key(fields[0]))) continue;
    visit(fields);
    input.count_yield();
  }
}

std::uint32_t checked_degree(std::string_view field) {
  const auto degree = parse_count(field);
  if (!degree || *degree >= kMaxNodes) {
    throw InputFault("the degree {} is not a whole number from 0 to {}", excerpt(field),
                     kMaxNodes - 1);
  }
  return static_cast<std::uint32_t>(*degree);
}

CountOfDegree read_sequence(TextInput& input, const DegreeLayout& layout) {
  CountOfDegree counts;
  double nodes = 0;
  for_each_degree_row(input, layout, [&](std::span<const std::string_view> fields) {
    if (layout.form == DegreeLayout::Form::kSequence) {
      if (fields.size() <= layout.degree || (layout.width == 1 && fields.size() > 1)) {
        input.fail("the row has {} where others have {}", count_of(fields.size(), "field"),
                   layout.width);
      }
      fields = fields.subspan(layout.degree, 1);
    }
    for (const std::string_view field : fields) {
      ++counts[checked_degree(without_brackets(field.substr(0, field.find(" #"))))];
      ++nodes;
    }
  });
  // NetworkX's degree_histogram and NumPy's bincount give the counts alone.
  const bool unnamed =
      !layout.names_degrees && (layout.width == 1 || layout.form == DegreeLayout::Form::kRow);
  if (unnamed && !counts.empty() && counts.rbegin()->first >= nodes) {
    input.fail_at(
        layout.first_line,
        "the numbers are ambiguous, since {} nodes cannot have a degree of {}; if they are "
        "counts, put each "
        "after its degree, and if they are degrees, put the header \"degree\" above them",
        nodes, counts.rbegin()->first);
  }
  return counts;
}

// "1,234" is 1234 in English and 1.234 in German, and "1.234" the reverse.
bool could_be_grouped(std::string_view field, char mark) {
  const std::size_t at = field.find(mark);
  return at >= 1 && at <= 3 && field.size() == at + 4 && field[0] != '0' &&
         is_integer_text(field.substr(0, at)) && is_integer_text(field.substr(at + 1));
}

CountOfDegree read_counts(TextInput& input, const DegreeLayout& layout) {
  CountOfDegree counts;
  std::optional<std::pair<std::uint64_t, std::string>> grouped;
  bool has_plain_fraction = false;
  // "1.500" is a decimal number, unless commas are ruled out or other counts have no decimals.
  bool may_group = layout.dialect.delimiter == ';';
  for_each_degree_row(input, layout, [&](const std::vector<std::string_view>& fields) {
    if (fields.size() <= std::max(layout.degree, layout.count))
      input.fail("the row needs a degree and a count, but has only " + excerpt(fields.back()));
    if (fields.size() > layout.width && is_number(fields[layout.width])) {
      input.fail(
          "the row has {} fields where others have {}; write numbers without "
          "separators, and decimals with a point",
          fields.size(), layout.width);
    }
    const std::string_view count_field =
        fields[layout.count].substr(0, fields[layout.count].find(" #"));
    const std::uint32_t degree = checked_degree(fields[layout.degree]);
    const auto count = parse_frequency(trim(count_field));
    if (!count || *count < 0)
      input.fail("the count {} is not a plain number of 0 or more", excerpt(count_field));
    if (!counts.emplace(degree, *count).second)
      input.fail("degree {} has a second row; the columns are degree, then count", degree);
    if (could_be_grouped(count_field, ',') || could_be_grouped(count_field, '.')) {
      if (!grouped) grouped.emplace(input.line(), count_field);
      may_group = may_group || contains(count_field, ",");
    } else if (count_field.find_first_of(".,") != count_field.npos) {
      has_plain_fraction = true;
    } else {
      may_group = may_group || *count > 0;
    }
  });
  if (grouped && may_group && !has_plain_fraction) {
    input.fail_at(grouped->first,
                  "the count {} may have a decimal mark or a thousands separator; "
                  "write it without separators, or with more decimals",
                  excerpt(grouped->second));
  }
  return counts;
}

// Whether two columns without names are a node and its degree, rather than a degree and its count.
bool are_nodes_with_degrees(const CountOfDegree& pairs, TextInput& input, std::uint64_t line) {
  const auto rows = static_cast<double>(pairs.size());
  bool whole = true;
  double greatest = 0;
  double sum = 0;
  double previous = 0;
  int turns = 0;
  std::array<double, 3> thirds{};
  double late_zeros = 0;
  double late_above_one = 0;
  std::size_t row = 0;
  for (const auto& [first, second] : pairs) {
    whole = whole && second == std::floor(second);
    greatest = std::max(greatest, second);
    sum += second;
    turns += (turns % 2 == 0 ? second < previous : second > previous) ? 1 : 0;
    previous = second;
    const std::size_t third = 3 * row++ / pairs.size();
    thirds[third] += second;
    late_zeros += third == 2 && second == 0 ? 1 : 0;
    late_above_one += third == 2 && second > 1 ? 1 : 0;
  }
  const std::uint32_t least_first = pairs.begin()->first;
  const bool numbered = least_first <= 1 && pairs.rbegin()->first - least_first + 1 == rows;
  const auto [low, high] = std::ranges::minmax_element(thirds);
  const bool level = *high <= 2.5 * *low;
  const bool even = std::fmod(sum, 2) == 0;
  // No node has as many neighbours as there are nodes.
  const bool possible = whole && greatest < rows && (rows >= 30 || (numbered && even && rows >= 4));

  const bool thin_tail =
      late_above_one < rows / 15 && (!numbered || (late_zeros >= rows / 12 && !level));
  const bool one_peak = rows < 30 && turns <= 1 && previous < greatest &&
                        (least_first == 1 || pairs.begin()->second < greatest);
  const bool numbers_nodes =
      numbered && rows >= 20 && (turns >= rows / 4 || rows >= 200) && (level || late_zeros == 0);
  if (!possible || thin_tail || (greatest == 1 && turns == 0) || (one_peak && !numbers_nodes))
    return false;
  if (numbers_nodes && !one_peak) return true;
  input.fail_at(
      line,
      "the columns are ambiguous; choose a reading, such as the header \"node degree\" for a node "
      "and its degree, or the header \"degree count\" for a degree and its count");
}

}  // namespace

std::vector<DegreeCount> read_degree_histogram(const std::string& path, const Observer& observer) {
  TextInput input(path, observer);
  return read_degree_histogram(input, observer);
}

std::vector<DegreeCount> read_degree_histogram(TextInput& input, const Observer& observer) {
  using Form = DegreeLayout::Form;
  const DegreeLayout layout = detect_degree_layout(input);
  bool sequence = layout.form == Form::kSequence || layout.form == Form::kRow;
  CountOfDegree counts = input.locating_faults(
      [&] { return sequence ? read_sequence(input, layout) : read_counts(input, layout); });
  if (layout.form == Form::kPairs && !counts.empty() &&
      are_nodes_with_degrees(counts, input, layout.first_line)) {
    sequence = true;
    for (const auto& [node, degree] : std::exchange(counts, {}))
      ++counts[static_cast<std::uint32_t>(degree)];
  }
  std::vector<DegreeCount> histogram;
  double total = 0;
  for (const auto& [degree, count] : counts) {
    if (count > 0) histogram.push_back({degree, count});
    total += count;
  }
  if (histogram.empty()) input.fail("every count is zero");
  const std::string header = layout.skipped_line > 0
                                 ? fmt::format("; took line {} for a header", layout.skipped_line)
                                 : "";
  const std::string range = fmt::format("{} from {} to {}", count_of(histogram.size(), "degree"),
                                        histogram.front().degree, histogram.back().degree);
  note(observer, sequence
                     ? fmt::format("read {} as a degree sequence: {:.0f} nodes with {}{}",
                                   input.name(), total, range, header)
                     : fmt::format("read {} as a histogram: {}, whose counts add up to {:.10g}{}",
                                   input.name(), range, total, header));
  return histogram;
}

}  // namespace kperc
