#include "src/io/node_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "src/base/observer.hpp"
#include "src/io/evidence/list_layout.hpp"
#include "src/io/evidence/verdict.hpp"
#include "src/io/numbers.hpp"
#include "src/io/syntax/json.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

// The names of a column that marks the nodes of this use; messages give the first.
std::string_view mark_names(ListUse use) {
  if (use == ListUse::kRanking) return "selected chosen marked";
  return use == ListUse::kFailed ? "failed isfailed removed selected chosen marked"
                                 : "reinforced isreinforced selected chosen marked";
}

class NodeListReader {
 public:
  NodeListReader(TextInput& input, const Labels& labels, ListUse use)
      : input_(input), labels_(labels), use_(use), listed_(labels.size()) {}

  std::vector<NodeId> read(const Observer& observer) && {
    std::string_view rest = input_.sample().text;
    const std::string_view first = trim(take_line(rest));
    const bool numbers = first.starts_with('[') && trim(input_.sample().text).ends_with(']') &&
                         !contains(first, "'");
    if ((looks_like_json(input_.sample()) || numbers) &&
        !labels_.find(first.substr(0, first.find(',')))) {
      read_records();
    } else {
      read_table(detect_list_layout(input_.sample(), labels_));
    }
    if (budget_) remark_ += fmt::format("; took the rows of budget {}", *budget_);
    if (repeats_ > 0) remark_ += "; merged " + count_of(repeats_, "duplicate");
    note(observer,
         fmt::format("read {}: {}{}", input_.name(), count_of(nodes_.size(), "node"), remark_));
    return std::move(nodes_);
  }

 private:
  // An array of labels or of objects, alone or as the "rows" of kperc's own JSON.
  void read_records() {
    bool has_list = false;
    const auto enters = [&](JsonPath parents, const JsonValue& opened) {
      const bool array = opened.kind == JsonValue::Kind::kArray;
      const bool list =
          array &&
          (parents.empty() || (parents.size() == 1 && is_one_of(opened.key, "rows nodes node")));
      if (list && std::exchange(has_list, true))
        input_.fail("the JSON has more than one list of nodes");
      return list || parents.empty();
    };
    read_json(input_, {enters, [&](JsonPath /*parents*/, JsonValue& item) {
                         if (item.key.empty()) read_record(item);
                       }});
    if (!has_list) input_.fail("the JSON has no array of labels, \"rows\" or \"nodes\"");
  }

  void read_record(const JsonValue& record) {
    const JsonValue* label = record.is_scalar() ? &record : record.find("node id label name");
    const JsonValue* budget = record.find("budget");
    if (budget != nullptr &&
        (!is_in_largest_budget(budget->text) || (label != nullptr && label->text.empty())))
      return;
    if (label == nullptr || !label->is_scalar() || !is_clean_text(label->text))
      input_.fail("the record has no \"node\"");
    if (const JsonValue* mark = record.find(mark_names(use_))) {
      remark_ = "; took those marked " + excerpt(mark->key);
      if (!is_marked(mark->text)) return;
    } else if (record.find("in_core") != nullptr) {
      fail_unmarked_core_table();
    }
    add(labels_.find(label->text), label->text);
  }

  [[noreturn]] void fail_unmarked_core_table() const {
    input_.fail(
        "this table from core has a row for every node, in no order of merit; keep only the "
        "column of nodes, and the rows that are meant");
  }

  void read_table(const ListLayout& layout) {
    if (layout.ambiguous_line > 0) {
      input_.fail_at(layout.ambiguous_line,
                     "the columns are ambiguous, since more than one holds labels; write one label "
                     "a line, or name a column \"node\" in a header");
    }
    remark_ = layout.remark;
    for (std::size_t column = 0; column < layout.names.size(); ++column) {
      const bool flags = std::count(layout.flags.begin(), layout.flags.end(), column) > 0;
      if (flags && !mark_column_ && is_one_of(layout.names[column], mark_names(use_)))
        mark_column_ = column;
      if (layout.names[column] == "budget" && layout.names[layout.column] == "node")
        budget_column_ = column;
    }
    if (mark_column_) remark_ += "; took those marked " + excerpt(layout.names[*mark_column_]);
    if (!mark_column_ && std::count(layout.names.begin(), layout.names.end(), "incore") > 0)
      fail_unmarked_core_table();

    RecordSplitter splitter(layout.dialect);
    std::vector<std::size_t> marks(layout.flags.size());
    for (std::string_view line; input_.next_line(line);) {
      const bool declaration = input_.line() == 1 && declared_delimiter(line);
      if (input_.line() <= layout.preamble_end || declaration) continue;
      const std::vector<std::string_view> fields = fields_of(line, layout, splitter);
      if (fields.empty()) continue;
      for (std::size_t flag = 0; flag < marks.size(); ++flag)
        marks[flag] += flag_value(cell(fields, layout.flags[flag])) == true ? 1 : 0;
      read_row(fields, layout);
    }
    if (!mark_column_ && use_ != ListUse::kRanking) check_unnamed_marks(layout, marks);
  }

  // To reinforce every node is hardly meant, if a column tells some from the others.
  void check_unnamed_marks(const ListLayout& layout, const std::vector<std::size_t>& marks) {
    std::string_view names = mark_names(use_);
    const std::string_view name = take_word(names);
    std::vector<Candidate> candidates{{"every row", "the column of nodes alone", kCustomary}};
    for (std::size_t flag = 0; flag < marks.size(); ++flag) {
      Candidate& marked = candidates.emplace_back(
          Candidate{fmt::format("the rows that column {} marks", layout.flags[flag] + 1),
                    fmt::format("the header \"{}\" above it", name)});
      marked.weigh(
          nodes_.size() == labels_.size() && marks[flag] > 0 && marks[flag] < nodes_.size(), kDoubt,
          "the table has every node");
    }
    accepted_index(candidates, input_, layout.preamble_end, "the list is ambiguous");
  }

  static std::string_view cell(const std::vector<std::string_view>& fields, std::size_t column) {
    return column < fields.size() ? fields[column] : std::string_view();
  }

  // None for a comment.
  std::vector<std::string_view> fields_of(std::string_view line, const ListLayout& layout,
                                          RecordSplitter& splitter) {
    std::string_view bare = trim(line);
    if (bare.empty()) return {};
    if (is_comment_mark(bare[0])) {
      // A comment, unless it is a label.
      const bool label = splitter.split(line) && (layout.column == 0 || looks_like_tag(bare)) &&
                         labels_.find(cell(splitter.fields(), layout.column));
      return label ? splitter.fields() : std::vector<std::string_view>();
    }
    if (bare.starts_with("(partial: ") && !labels_.find(bare)) return {};
    if (layout.aligned) {
      std::vector<std::string_view> fields = take_last_words(bare, layout.width - 1);
      fields.insert(fields.begin(), splitter.split(bare) ? cell(splitter.fields(), 0) : bare);
      return fields;
    }
    const auto& fields = splitter.read(line, input_);
    if (!fields.empty() && is_quoted_comment(fields) && !labels_.find(fields[0])) return {};
    return fields;
  }

  void read_row(const std::vector<std::string_view>& fields, const ListLayout& layout) {
    if (layout.across) {
      for (const std::string_view field : fields) {
        if (is_comment_mark(field.empty() ? ' ' : field[0]) && !labels_.find(field)) break;
        if (!field.empty()) add_field(field);
      }
      return;
    }
    const std::string_view label = cell(fields, layout.column);
    if (layout.width > 1 && !find_listed(labels_, label) && names_a_total(name_key(fields[0]))) {
      remark_ += fmt::format("; skipped line {} as totals", input_.line());
      return;
    }
    if (budget_column_ && (!is_in_largest_budget(cell(fields, *budget_column_)) || label.empty()))
      return;
    if (mark_column_ && !is_marked(cell(fields, *mark_column_))) return;
    if (label.empty())
      input_.fail(fmt::format("the row has no label in column {}", layout.column + 1));
    const std::size_t width = std::max(layout.width, layout.names.size());
    if (fields.size() > width && find_listed(labels_, fields[width])) {
      input_.fail("the row has more labels than others; write one label a line");
    }
    add_field(label);
  }

  [[nodiscard]] bool is_marked(std::string_view mark) const {
    const auto flag = flag_value(mark);
    if (!flag) input_.fail("expected 0 or 1 as the mark, not " + excerpt(mark));
    return *flag;
  }

  // A larger budget starts the list again.
  bool is_in_largest_budget(std::string_view text) {
    const auto budget = parse_number(text);
    if (!budget) input_.fail("expected a number as the budget, not " + excerpt(text));
    if (budget > budget_) {
      for (const NodeId node : std::exchange(nodes_, {})) listed_[node] = false;
      budget_ = budget;
      repeats_ = 0;
    }
    return budget == budget_;
  }

  void add_field(std::string_view field) {
    auto node = find_listed(labels_, field);
    if (!node) node = find_listed(labels_, field.substr(0, field.find(" #")));
    // What a spreadsheet leaves of an empty row or of empty columns.
    if (!node) node = find_listed(labels_, field.substr(0, field.find_last_not_of(",; \t") + 1));
    if (node || field.find_first_not_of(",; \t") != field.npos) add(node, field);
  }

  void add(std::optional<NodeId> node, std::string_view label) {
    if (!node) {
      input_.fail(fmt::format("unknown label {}: the network has no such node{}", excerpt(label),
                              nodes_.empty() ? " (if this is a header, start it with #)" : ""));
    }
    if (listed_[*node]) {
      ++repeats_;
    } else {
      listed_[*node] = true;
      nodes_.push_back(*node);
      input_.count_yield();
    }
  }

  TextInput& input_;
  const Labels& labels_;
  ListUse use_;
  std::optional<std::size_t> mark_column_;
  std::optional<std::size_t> budget_column_;
  std::optional<double> budget_;
  std::vector<bool> listed_;
  std::vector<NodeId> nodes_;
  std::uint64_t repeats_ = 0;
  std::string remark_;
};

}  // namespace

std::vector<NodeId> read_node_list(const std::string& path, const Labels& labels, ListUse use,
                                   const Observer& observer) {
  TextInput input(path, observer);
  return read_node_list(input, labels, use, observer);
}

std::vector<NodeId> read_node_list(TextInput& input, const Labels& labels, ListUse use,
                                   const Observer& observer) {
  return input.locating_faults([&] { return NodeListReader(input, labels, use).read(observer); });
}

}  // namespace kperc
