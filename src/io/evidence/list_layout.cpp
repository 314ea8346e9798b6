#include "src/io/evidence/list_layout.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/io/label_field.hpp"
#include "src/io/numbers.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/table/records.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::size_t kMostListTitles = 20;
constexpr std::size_t kMostListColumns = 64;

class ListLayoutFinder {
 public:
  ListLayoutFinder(const TableSample& sample, const Labels& labels, bool with_values)
      : rows_(sample.rows), labels_(labels), layout_{sample.dialect} {
    const std::optional<std::size_t> named = skip_header();
    layout_.width = std::max<std::size_t>(usual_width(rows_), 1);
    layout_.across = !with_values && rows_.size() == 1 && layout_.preamble_end == 0;
    std::vector<std::size_t> columns = filled_columns(rows_);
    const bool pairs = with_values && columns.size() == 2;
    layout_.column = named ? *named : pairs ? columns[0] : best_column(columns);
    layout_.known = known_in(layout_.column);
    if (columns.size() < 2 || layout_.across) return;
    if (!named && !with_values && layout_.column == columns[0] && is_ambiguous(columns))
      layout_.ambiguous_line = rows_[0].line;
    layout_.remark += fmt::format("; took column {} of {}", layout_.column + 1, columns.back() + 1);
    columns.resize(std::min(columns.size(), kMostListColumns));
    if (unnamed_index_ || (!named && layout_.column != columns[0])) columns.erase(columns.begin());
    std::erase(columns, layout_.column);
    layout_.others = columns;
    judge_other_columns();
  }

  [[nodiscard]] const ListLayout& layout() const { return layout_; }

 private:
  [[nodiscard]] bool is_label(std::string_view field) const {
    return find_listed(labels_, field).has_value();
  }

  [[nodiscard]] std::size_t known_in(std::size_t column) const {
    return std::ranges::count_if(rows_,
                                 [&](const SampleRow& row) { return is_label(row[column]); });
  }

  // The rows of totals and of notes are left out.
  void judge_other_columns() {
    std::vector<SampleRow> rows;
    std::ranges::copy_if(rows_, std::back_inserter(rows),
                         [&](const SampleRow& row) { return is_label(row[layout_.column]); });
    for (std::size_t column = 0;
         column < std::min(std::max(layout_.width, layout_.names.size()), kMostListColumns);
         ++column) {
      const auto is_flag = [&](const SampleRow& row) {
        return flag_value(row[column]).has_value();
      };
      if (column == layout_.column) continue;
      if (std::ranges::all_of(rows, is_flag)) layout_.flags.push_back(column);
      if (holds_for_most(rows, is_flag)) layout_.mostly_flags.push_back(column);
    }
    for (const std::size_t column : layout_.others) {
      std::vector<double> numbers;
      for (const SampleRow& row : rows) {
        if (const auto number = parse_number(row[column])) numbers.push_back(*number);
      }
      if (std::ranges::adjacent_find(numbers, std::not_equal_to()) == numbers.end()) continue;
      if (std::ranges::is_sorted(numbers) || std::ranges::is_sorted(numbers, std::greater())) {
        layout_.unsorted.reset();
        return;
      }
      if (!layout_.unsorted) layout_.unsorted = column;
    }
  }

  [[nodiscard]] std::size_t best_column(const std::vector<std::size_t>& columns) const {
    if (columns.empty()) return 0;
    // Row numbers may all be labels too.
    if (columns.size() > 1 &&
        (unnamed_index_ || (rows_.size() > 2 && counts_rows(rows_, columns[0]) &&
                            known_in(columns[1]) == rows_.size() &&
                            values_of(rows_, columns[1]).size() == rows_.size() &&
                            !is_numeric_column(rows_, columns[1]))))
      return columns[1];
    if (known_in(columns[0]) > 0) return columns[0];
    for (const std::size_t column :
         std::span(columns).first(std::min(columns.size(), kMostListColumns))) {
      if (2 * known_in(column) > rows_.size()) return column;
    }
    return columns[0];
  }

  // Whether the other columns hold further nodes. A column of integers may as well hold degrees,
  // unless it follows row numbers or the rows are a block of distinct ids.
  [[nodiscard]] bool is_ambiguous(const std::vector<std::size_t>& columns) const {
    if (known_in(columns[1]) < rows_.size()) return false;
    const auto names_one_node = [&](const SampleRow& row) {
      return find_listed(labels_, row[columns[0]]) == find_listed(labels_, row[columns[1]]);
    };
    if (holds_for_most(rows_, names_one_node)) return false;
    if (is_mostly_text(rows_, columns[1])) return true;
    if (rows_.size() > 2 && counts_rows(rows_, columns[0]))
      return could_be_row_index(rows_, columns[1]);
    ColumnValues ids;
    for (const std::size_t column : columns) {
      if (known_in(column) < rows_.size()) return false;
      ids.merge(values_of(rows_, column));
    }
    return columns.size() > 2 && ids.size() == rows_.size() * columns.size();
  }

  // An unknown label must never pass for a header, so a header has to show what it is.
  [[nodiscard]] bool is_header(const SampleRow& row, SampleRows body) const {
    if (row.fields.size() == 2 && row[0].empty() && !body.empty() && !body[0][0].empty())
      return true;
    for (std::size_t column = 0; column < std::min(row.fields.size(), kMostListColumns); ++column) {
      const std::string key = name_key(row[column]);
      const bool known_name = names_nodes(key) || is_one_of(key, "x v1");
      if (known_name && !is_label(row[column])) return true;
      if (known_name && row.fields.size() > 1 && !is_label(row[column == 0 ? 1 : 0]) &&
          !is_number(row[column == 0 ? 1 : 0]))
        return true;
    }
    return row.fields.size() > 1 && row.fields.size() == usual_width(body) &&
           std::ranges::none_of(
               row.fields,
               [&](const std::string& field) { return is_number(field) || is_label(field); }) &&
           is_numeric_column(body, row.fields.size() - 1);
  }

  // Returns the column that the header names as the nodes'.
  std::optional<std::size_t> skip_header() {
    std::optional<std::size_t> header;
    for (std::size_t index = 0; index < std::min(rows_.size(), kMostListTitles); ++index) {
      const SampleRow& row = rows_[index];
      if (is_header(row, rows_.subspan(index + 1))) {
        header = index;
      } else if (header || is_label(row[0]) || is_number(row[0])) {
        break;
      }
      if (header && row.fields.size() >= usual_width(typical_rows(rows_)) &&
          layout_.dialect.delimiter != ' ') {
        const bool more = index + 1 < rows_.size() && !is_label(rows_[index + 1][0]);
        if (!more) break;
      }
    }
    if (!header) return std::nullopt;
    const SampleRow& row = rows_[*header];
    rows_ = rows_.subspan(*header + 1);
    layout_.preamble_end = row.line;
    layout_.remark = fmt::format("; took line {} for a header", row.line);
    const bool shifted = !rows_.empty() && rows_[0].starts_quoted &&
                         usual_width(rows_) == row.fields.size() + 1 &&
                         could_be_row_index(rows_, 0);
    unnamed_index_ = shifted || row[0].empty() || name_key(row[0]) == "unnamed0" ||
                     (is_one_of(name_key(row[0]), "rank row nr") && counts_rows(rows_, 0));
    if (shifted) layout_.names.emplace_back();
    for (const std::string& name : row.fields) layout_.names.push_back(name_key(name));
    // The column with the most labels; among equals, one that is no index.
    std::optional<std::size_t> best;
    std::pair<std::size_t, bool> most;
    for (std::size_t column = 0;
         column < std::min({layout_.names.size(), usual_width(rows_), kMostListColumns});
         ++column) {
      const std::string& key = layout_.names[column];
      const bool marks =
          usual_width(rows_) > 1 && is_one_of(key, "reinforced failed removed selected") &&
          holds_for_most(
              rows_, [&](const SampleRow& later) { return flag_value(later[column]).has_value(); });
      if (!names_nodes(key) || marks) continue;
      const std::pair merit(known_in(column), !is_one_of(key, "index idx no number"));
      if (!best || merit > most) std::tie(best, most) = std::pair(column, merit);
    }
    return best;
  }

  SampleRows rows_;
  const Labels& labels_;
  ListLayout layout_;
  bool unnamed_index_ = false;
};

// "node" and then columns of numbers, with two spaces or more between them.
std::optional<ListLayout> aligned_layout(const TextSample& text) {
  std::string_view rest = text.text;
  std::string_view header = trim(take_line(rest));
  if (!header.starts_with("node  ") || contains(header, "\t")) return std::nullopt;
  ListLayout layout{.dialect = {'\n'},
                    .preamble_end = 1,
                    .aligned = true,
                    .remark = "; took line 1 for a header"};
  while (!header.empty() && layout.names.size() < kMostListColumns)
    layout.names.push_back(name_key(take_word(header)));
  layout.width = layout.names.size();
  for (std::size_t column = 1; column < layout.width; ++column) layout.others.push_back(column);
  layout.flags = layout.others;
  for (std::string_view line;
       !(line = take_content_line(rest)).empty() && !line.starts_with("(partial: ");) {
    const auto cells = take_last_words(line, layout.width - 1);
    const auto is_cell = [](std::string_view cell) { return cell == "-" || is_number(cell); };
    if (line.empty() || !std::ranges::all_of(cells, is_cell)) return std::nullopt;
    std::erase_if(layout.flags, [&](std::size_t column) { return !flag_value(cells[column - 1]); });
  }
  layout.mostly_flags = layout.flags;
  return layout;
}

}  // namespace

ListLayout detect_list_layout(const TextSample& text, const Labels& labels, bool with_values) {
  if (const auto aligned = aligned_layout(text)) return *aligned;
  std::vector<TableSample> samples = sample_dialects(text);
  // One label a line, spaces and all, unless a delimiter finds more nodes.
  const Dialect lines{'\n', samples[0].dialect.quote};
  if (samples.back().dialect.delimiter == ' ')
    samples.insert(samples.begin(), sample_table(text, lines));
  std::optional<ListLayout> best;
  for (const TableSample& sample : samples) {
    // A whole line holds no value, though "2,0" passes for node 2.
    if (with_values && sample.dialect.delimiter == '\n') continue;
    const ListLayout layout = ListLayoutFinder(sample, labels, with_values).layout();
    // Half the rows of "New York" must not be read as the node "New".
    const bool spaced = sample.dialect.delimiter == ' ';
    if (spaced && best && 2 * best->known >= std::max<std::size_t>(layout.known, 1)) continue;
    const bool only_headed =
        best && best->known == 0 && best->names.empty() && layout.names.size() > 1;
    if (!best || layout.known > best->known || only_headed) best = layout;
  }
  // In "New York 3" the label is all but the last word.
  if (with_values && best) {
    ListLayout worded{.dialect = lines, .width = 2, .aligned = true, .others = {1}};
    for (const SampleRow& row : samples[0].rows) {
      std::string_view label = row[0];
      const bool has_value = is_number(take_last_words(label, 1)[0]);
      if (!has_value && worded.known == 0) worded.preamble_end = row.line;
      worded.known += has_value && find_listed(labels, label) ? 1 : 0;
    }
    const bool split_labels = best->others.size() > 1 && worded.known > 0;
    if (worded.known + (split_labels ? 1 : 0) > best->known) return worded;
  }
  return best.value_or(ListLayout{lines});
}

std::optional<NodeId> find_listed(const Labels& labels, std::string_view field) {
  for (const std::string_view label : {without_formula_guard(field), field, trim(field)}) {
    if (const auto node = labels.find(label)) return node;
  }
  return std::nullopt;
}

std::optional<bool> flag_value(std::string_view cell) {
  const std::string word = lower_case(cell.substr(0, 8));
  if (parse_number(cell) == 1.0 || is_one_of(word, "true t yes y x wahr ja vrai oui")) return true;
  if (parse_number(cell) == 0.0 || cell.empty() || is_missing_value(cell) ||
      is_one_of(word, "false f no n falsch nein faux non"))
    return false;
  return std::nullopt;
}

std::vector<std::string_view> take_last_words(std::string_view& line, std::size_t count) {
  std::vector<std::string_view> words(count);
  while (count > 0) {
    const std::size_t begin = line.rfind(' ') + 1;
    words[--count] = line.substr(begin);
    line = trim(line.substr(0, begin));
  }
  return words;
}

}  // namespace kperc
