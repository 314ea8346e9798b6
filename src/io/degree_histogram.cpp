#include "src/io/degree_histogram.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <span>
#include <utility>

#include "src/base/graph.hpp"
#include "src/base/observer.hpp"
#include "src/io/evidence/degree_layout.hpp"
#include "src/io/numbers.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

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
    throw InputFault(fmt::format("the degree {} is not a whole number from 0 to {}", excerpt(field),
                                 kMaxNodes - 1));
  }
  return static_cast<std::uint32_t>(*degree);
}

CountOfDegree read_sequence(TextInput& input, const DegreeLayout& layout) {
  CountOfDegree counts;
  double nodes = 0;
  for_each_degree_row(input, layout, [&](std::span<const std::string_view> fields) {
    if (layout.form == DegreeLayout::Form::kSequence) {
      if (fields.size() <= layout.degree || (layout.width == 1 && fields.size() > 1)) {
        input.fail(fmt::format("the row has {} where others have {}",
                               count_of(fields.size(), "field"), layout.width));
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
        fmt::format(
            "the numbers are ambiguous, since {} nodes cannot have a degree of {}; if they are "
            "counts, put each "
            "after its degree, and if they are degrees, put the header \"degree\" above them",
            nodes, counts.rbegin()->first));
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
    const std::uint32_t degree = checked_degree(fields[layout.degree]);
    const auto count = parse_frequency(trim(count_field));
    if (!count || *count < 0) {
      input.fail(
          fmt::format("the count {} is not a plain number of 0 or more", excerpt(count_field)));
    }
    if (!counts.emplace(degree, *count).second) {
      input.fail(
          fmt::format("degree {} has a second row; the columns are degree, then count", degree));
    }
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
                  fmt::format("the count {} may have a decimal mark or a thousands separator; "
                              "write it without separators, or with more decimals",
                              excerpt(grouped->second)));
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
  const auto [low, high] = std::minmax_element(thirds.begin(), thirds.end());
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
