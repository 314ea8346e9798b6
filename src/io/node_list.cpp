#include "src/io/node_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "src/base/observer.hpp"
#include "src/io/label_field.hpp"
#include "src/io/numbers.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/table/sample_shape.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::size_t kMostListTitles = 20;

std::optional<NodeId> find_listed(const Labels& labels, std::string_view field) {
  for (const std::string_view label : {without_formula_guard(field), field, trim(field)}) {
    if (const auto node = labels.find(label)) return node;
  }
  return std::nullopt;
}

struct ListLayout {
  Dialect dialect;
  std::uint64_t preamble_end = 0;
  std::size_t column = 0;
  std::size_t width = 1;
  // The whole list stands in one row.
  bool across = false;
  // How many sampled rows name a node.
  std::size_t known = 0;
  std::string remark;
  // The first line of a table in which more than one column could be the list.
  std::uint64_t ambiguous_line = 0;
};

class ListLayoutFinder {
 public:
  ListLayoutFinder(const TableSample& sample, const Labels& labels)
      : rows_(sample.rows), labels_(labels), layout_{sample.dialect} {
    const std::optional<std::size_t> named = skip_header();
    layout_.width = std::max<std::size_t>(usual_width(rows_), 1);
    layout_.across = rows_.size() == 1 && layout_.preamble_end == 0;
    const std::vector<std::size_t> columns = filled_columns(rows_);
    layout_.column = named ? *named : best_column(columns);
    layout_.known = known_in(layout_.column);
    if (columns.size() > 1 && !layout_.across) {
      if (!named && layout_.column == columns[0] && is_ambiguous(columns)) {
        layout_.ambiguous_line = rows_[0].line;
      }
      layout_.remark +=
          fmt::format("; took column {} of {}", layout_.column + 1, columns.back() + 1);
    }
  }

  [[nodiscard]] const ListLayout& layout() const { return layout_; }

 private:
  [[nodiscard]] bool is_label(std::string_view field) const {
    return find_listed(labels_, field).has_value();
  }

  [[nodiscard]] std::size_t known_in(std::size_t column) const {
    return std::count_if(rows_.begin(), rows_.end(),
                         [&](const SampleRow& row) { return is_label(row[column]); });
  }

  [[nodiscard]] std::size_t best_column(const std::vector<std::size_t>& columns) const {
    if (columns.empty()) return 0;
    // Row numbers may all be labels too, so another column of labels beats them.
    if (columns.size() > 1 &&
        (unnamed_index_ || (rows_.size() > 2 && counts_rows(rows_, columns[0])))) {
      const bool distinct = values_of(rows_, columns[1]).size() == rows_.size();
      if (unnamed_index_ || (distinct && known_in(columns[1]) == rows_.size() &&
                             !is_numeric_column(rows_, columns[1]))) {
        return columns[1];
      }
    }
    if (known_in(columns[0]) > 0) return columns[0];
    const auto found = std::find_if(columns.begin(), columns.end(), [&](std::size_t column) {
      return 2 * known_in(column) > rows_.size();
    });
    return found != columns.end() ? *found : columns[0];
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
    if (rows_.size() > 2 && counts_rows(rows_, columns[0])) {
      return could_be_row_index(rows_, columns[1]);
    }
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
    for (std::size_t column = 0; column < std::min<std::size_t>(row.fields.size(), 64); ++column) {
      const std::string key = name_key(row[column]);
      const bool known_name = names_nodes(key) || is_one_of(key, "x v1");
      if (known_name && !is_label(row[column])) return true;
      if (known_name && row.fields.size() > 1 && !is_label(row[column == 0 ? 1 : 0]) &&
          !is_number(row[column == 0 ? 1 : 0])) {
        return true;
      }
    }
    return row.fields.size() > 1 && row.fields.size() == usual_width(body) &&
           std::none_of(
               row.fields.begin(), row.fields.end(),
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
    std::optional<std::size_t> best;
    const auto merit = [&](std::size_t column) {
      const std::string key = name_key(row[column - (shifted ? 1 : 0)]);
      return std::tuple(known_in(column), !is_one_of(key, "index idx no number"));
    };
    for (std::size_t name = 0; name < std::min<std::size_t>(row.fields.size(), 64); ++name) {
      const std::size_t column = name + (shifted ? 1 : 0);
      if (!names_nodes(name_key(row[name])) || column >= usual_width(rows_)) continue;
      if (!best || merit(column) > merit(*best)) best = column;
    }
    return best;
  }

  SampleRows rows_;
  const Labels& labels_;
  ListLayout layout_;
  bool unnamed_index_ = false;
};

ListLayout detect_list_layout(const TextSample& text, const Labels& labels) {
  std::vector<TableSample> samples = sample_dialects(text);
  // One label a line, spaces and all, unless a delimiter finds more nodes.
  const Dialect lines{'\n', samples[0].dialect.quote};
  if (samples.back().dialect.delimiter == ' ')
    samples.insert(samples.begin(), sample_table(text, lines));
  std::optional<ListLayout> best;
  for (const TableSample& sample : samples) {
    const ListLayout layout = ListLayoutFinder(sample, labels).layout();
    // Half the rows of "New York" must not be read as the node "New".
    const bool spaced = sample.dialect.delimiter == ' ';
    if (spaced && best && 2 * best->known >= std::max<std::size_t>(layout.known, 1)) continue;
    if (!best || layout.known > best->known) best = layout;
  }
  return best.value_or(ListLayout{lines});
}

class NodeListParser {
 public:
  NodeListParser(TextInput& input, const Labels& labels)
      : input_(input),
        labels_(labels),
        layout_(detect_list_layout(input.sample(), labels)),
        splitter_(layout_.dialect),
        listed_(labels.size()) {}

  std::vector<NodeId> parse(const Observer& observer) && {
    if (layout_.ambiguous_line > 0) {
      input_.fail_at(layout_.ambiguous_line,
                     "the columns are ambiguous, since more than one holds labels; write one label "
                     "a line, or name a column \"node\" in a header");
    }
    for (std::string_view line; input_.next_line(line);) {
      const bool declaration = input_.line() == 1 && declared_delimiter(line);
      if (input_.line() > layout_.preamble_end && !declaration) read_row(line);
    }
    const std::string repeats = repeats_ > 0 ? "; merged " + count_of(repeats_, "duplicate") : "";
    note(observer, fmt::format("read {}: {}{}{}", input_.name(), count_of(nodes_.size(), "node"),
                               layout_.remark, repeats));
    return std::move(nodes_);
  }

 private:
  void read_row(std::string_view line) {
    const std::string_view bare = trim(line);
    if (bare.empty()) return;
    if (is_comment_mark(bare[0])) {
      // A comment, unless it is a label.
      if (!splitter_.split(line) || layout_.column >= splitter_.fields().size()) return;
      const std::string_view field = splitter_.fields()[layout_.column];
      if ((layout_.column == 0 || looks_like_tag(bare)) && labels_.find(field)) add(field);
      return;
    }
    const auto& fields = splitter_.read(line, input_);
    if (fields.empty() || (is_quoted_comment(fields) && !labels_.find(fields[0]))) return;
    if (layout_.across) {
      for (const std::string_view field : fields) {
        if (is_comment_mark(field.empty() ? ' ' : field[0]) && !labels_.find(field)) break;
        if (!field.empty()) add(field);
      }
    } else if (layout_.column < fields.size() && !fields[layout_.column].empty()) {
      const bool wide =
          fields.size() > layout_.width && find_listed(labels_, fields[layout_.width]);
      if (wide) input_.fail("the row has more labels than others; write one label a line");
      add(fields[layout_.column]);
    } else {
      input_.fail(fmt::format("the row has no label in column {}", layout_.column + 1));
    }
  }

  void add(std::string_view field) {
    auto node = find_listed(labels_, field);
    if (!node) node = find_listed(labels_, field.substr(0, field.find(" #")));
    // What a spreadsheet leaves of an empty row or of empty columns.
    if (!node) node = find_listed(labels_, field.substr(0, field.find_last_not_of(",; \t") + 1));
    if (!node && field.find_first_not_of(",; \t") == field.npos) return;
    if (!node) {
      input_.fail(fmt::format("unknown label {}: the network has no such node{}", excerpt(field),
                              nodes_.empty() ? " (if this is a header, start it with #)" : ""));
    }
    if (listed_[*node]) {
      ++repeats_;
    } else {
      listed_[*node] = true;
      nodes_.push_back(*node);
    }
  }

  TextInput& input_;
  const Labels& labels_;
  ListLayout layout_;
  RecordSplitter splitter_;
  std::vector<bool> listed_;
  std::vector<NodeId> nodes_;
  std::uint64_t repeats_ = 0;
};

}  // namespace

std::vector<NodeId> read_node_list(const std::string& path, const Labels& labels,
                                   const Observer& observer) {
  TextInput input(path, observer);
  return read_node_list(input, labels, observer);
}

std::vector<NodeId> read_node_list(TextInput& input, const Labels& labels,
                                   const Observer& observer) {
  return input.locating_faults([&] { return NodeListParser(input, labels).parse(observer); });
}

}  // namespace kperc
