#include "src/io/node_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <optional>
#include <utility>

#include "src/base/observer.hpp"
#include "src/io/evidence/list_layout.hpp"
#include "src/io/numbers.hpp"
#include "src/io/syntax/json.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/table/records.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

// The names of a column that marks the nodes of this use; messages give the first.
std::string_view mark_names(ListUse use) {
  if (use == ListUse::kRanking) return "selected chosen marked";
  return use == ListUse::kFailed ? "failed isfailed removed selected chosen marked"
                                 : "reinforced isreinforced selected chosen marked";
}

// A number to read beside each node.
struct ValueColumn {
  // For messages, and the keys of the names that its column may have.
  std::string name;
  std::string keys;
  // It is a K, and so may stand in a column of any name if the table has no other.
  bool is_need = false;
};

struct NodeTable {
  std::vector<NodeId> nodes;
  // By node, if a column was asked for.
  std::vector<double> values;
};

class NodeListReader {
 public:
  NodeListReader(TextInput& input, const Labels& labels, ListUse use,
                 std::optional<ValueColumn> value = {})
      : input_(input),
        labels_(labels),
        use_(use),
        value_(std::move(value)),
        listed_(labels.size()),
        values_(value_ ? labels.size() : 0) {}

  NodeTable read(const Observer& observer) && {
    input_.locating_faults([&] { read_any_form(); });
    if (budget_) remark_ += fmt::format("; took the rows of budget {}", *budget_);
    if (repeats_ > 0) remark_ += "; merged " + count_of(repeats_, "duplicate");
    if (unvalued_ > 0)
      remark_ += fmt::format("; left out {} with no {}", count_of(unvalued_, "row"), value_->name);
    if (unmarked_ > 0)
      remark_ += fmt::format("; took {} for no", count_of(unmarked_, "missing mark"));
    note(observer,
         fmt::format("read {}: {}{}", input_.name(), count_of(nodes_.size(), "node"), remark_));
    return {std::move(nodes_), std::move(values_)};
  }

 private:
  void read_any_form() {
    std::string_view rest = input_.sample().text;
    const std::string_view first = trim(take_line(rest));
    const bool numbers = first.starts_with('[') && trim(input_.sample().text).ends_with(']') &&
                         !contains(first, "'");
    if ((looks_like_json(input_.sample()) || numbers) &&
        !labels_.find(first.substr(0, first.find(',')))) {
      read_records();
    } else {
      read_table(detect_list_layout(input_.sample(), labels_, value_.has_value()));
    }
  }

  // An array of labels or of objects, alone or as the "rows" of kperc's own JSON. Values may
  // also come in pairs, or in an object that maps each label to its own.
  void read_records() {
    bool has_list = false;
    std::vector<std::pair<std::uint64_t, JsonValue>> members;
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
                         if (item.key.empty()) return read_record(item);
                         if (value_ && item.kind != JsonValue::Kind::kObject)
                           members.emplace_back(input_.line(), std::move(item));
                       }});
    if (has_list) return;
    if (!value_) input_.fail("the JSON has no array of labels, \"rows\" or \"nodes\"");
    for (const auto& [line, member] : members) {
      input_.set_line(line);
      if (!member.items.empty()) input_.fail("expected a number for " + excerpt(member.key));
      add(labels_.find(member.key), member.key, member.text);
    }
  }

  void read_record(const JsonValue& record) {
    if (value_ && record.kind == JsonValue::Kind::kArray && record.items.size() == 2)
      return add(labels_.find(record.items[0].text), record.items[0].text, record.items[1].text);
    const JsonValue* label = record.is_scalar() ? &record : record.find("node id label name");
    const JsonValue* budget = record.find("budget");
    if (budget != nullptr &&
        (!is_in_largest_budget(budget->text) || (label != nullptr && label->text.empty())))
      return;
    if (label == nullptr || !label->is_scalar() || !is_clean_text(label->text))
      input_.fail("the record has no \"node\"");
    const JsonValue* mark = value_ && value_->is_need ? nullptr : record.find(mark_names(use_));
    if (mark != nullptr) {
      remark_ = "; took those marked " + excerpt(mark->key);
      if (!is_marked(mark->text)) return;
    } else if (!value_ && record.find("in_core") != nullptr) {
      fail_unmarked_core_table();
    }
    if (!value_) return add(labels_.find(label->text), label->text, {});
    const auto value = std::ranges::find_if(record.items, [&](const JsonValue& member) {
      return is_one_of(name_key(member.key), value_->keys);
    });
    if (value == record.items.end()) input_.fail("the record has no " + excerpt(value_->name));
    add(labels_.find(label->text), label->text, value->text);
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
    std::optional<std::size_t> odd_marks;
    for (std::size_t column = 0; column < layout.names.size(); ++column) {
      if (column != layout.column && !mark_column_ && !(value_ && value_->is_need) &&
          is_one_of(layout.names[column], mark_names(use_)))
        (std::ranges::count(layout.mostly_flags, column) > 0 ? mark_column_ : odd_marks) = column;
      if (layout.names[column] == "budget" && layout.names[layout.column] == "node")
        budget_column_ = column;
    }
    if (mark_column_) remark_ += "; took those marked " + excerpt(layout.names[*mark_column_]);
    if (!mark_column_ && !value_ && std::ranges::count(layout.names, "incore") > 0)
      fail_unmarked_core_table();
    if (value_ && layout.known > 0) value_column_ = find_value_column(layout);
    if (!value_ && use_ == ListUse::kRanking && layout.unsorted && !budget_column_) {
      remark_ += fmt::format(
          "; ranked them in the order of the rows, which is not that of column {0}: "
          "ranked:{1}:{0} takes its highest first, and ranked:{1}:-{0} its lowest",
          *layout.unsorted + 1, input_.name());
    }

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
    // To reinforce every node is hardly meant, if a column tells some from the others.
    if (mark_column_ || use_ == ListUse::kRanking || nodes_.size() < labels_.size()) return;
    if (odd_marks) {
      input_.fail_at(layout.preamble_end,
                     "the table has every node, and column {} is not one of 0 and 1",
                     excerpt(layout.names[*odd_marks]));
    }
    for (std::size_t flag = 0; flag < marks.size(); ++flag) {
      if (marks[flag] == 0 || marks[flag] >= nodes_.size()) continue;
      std::string_view names = mark_names(use_);
      input_.fail_at(layout.preamble_end,
                     "the list is ambiguous, since it has every node: write the header "
                     "\"{}\" above column {} for the rows that it marks, or keep the "
                     "column of nodes alone for every row",
                     take_word(names), layout.flags[flag] + 1);
    }
  }

  [[nodiscard]] std::size_t find_value_column(const ListLayout& layout) {
    std::vector<std::size_t> found = layout.others;
    std::erase_if(found, [&](std::size_t column) {
      return std::to_string(column + 1) != value_->name &&
             (column >= layout.names.size() || !is_one_of(layout.names[column], value_->keys));
    });
    if (found.empty() && value_->is_need) found = layout.others;
    if (found.size() != 1) {
      input_.fail_at(
          layout.preamble_end,
          !value_->is_need
              ? fmt::format("the table has no column {} to rank by{}", excerpt(value_->name),
                            layout.names.empty() ? "" : ": it has " + list_columns(layout.names))
          : found.empty() ? "each row needs a label and its K"
                          : "the columns are ambiguous; name one \"K\" in a header");
    }
    remark_ +=
        fmt::format(", with {} in column {}", value_->is_need ? "K" : "their values", found[0] + 1);
    return found[0];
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
        if (!field.empty()) add_field(field, {});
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
    if (label.empty()) input_.fail("the row has no label in column {}", layout.column + 1);
    const std::size_t width = std::max(layout.width, layout.names.size());
    if (fields.size() > width && find_listed(labels_, fields[width]))
      input_.fail("the row has more labels than others; write one label a line");
    add_field(label, cell(fields, value_column_));
  }

  bool is_marked(std::string_view mark) {
    unmarked_ += is_missing_value(mark) ? 1 : 0;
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

  void add_field(std::string_view field, std::string_view value) {
    auto node = find_listed(labels_, field);
    if (!node) node = find_listed(labels_, field.substr(0, field.find(" #")));
    // What a spreadsheet leaves of an empty row or of empty columns.
    if (!node) node = find_listed(labels_, field.substr(0, field.find_last_not_of(",; \t") + 1));
    if (node || field.find_first_not_of(",; \t") != field.npos) add(node, field, value);
  }

  void add(std::optional<NodeId> node, std::string_view label, std::string_view value) {
    if (!node) {
      input_.fail("unknown label {}: the network has no such node{}", excerpt(label),
                  nodes_.empty() ? " (if this is a header, start it with #)" : "");
    }
    if (value_) {
      if (value.empty() || is_missing_value(value)) {
        ++unvalued_;
        return;
      }
      const double number = checked_value(value);
      if (listed_[*node] && values_[*node] != number) {
        input_.fail("node {} has two values of {}: {} and {}", excerpt(label), value_->name,
                    values_[*node], number);
      }
      values_[*node] = number;
    }
    if (listed_[*node]) {
      ++repeats_;
    } else {
      listed_[*node] = true;
      nodes_.push_back(*node);
      input_.count_yield();
    }
  }

  [[nodiscard]] double checked_value(std::string_view text) const {
    const std::optional<double> number = parse_number(trim(text.substr(0, text.find(" #"))));
    if (value_->is_need && (!number || *number < 0 || *number != std::floor(*number)))
      input_.fail("K must be a whole number of 0 or more, not " + excerpt(text));
    if (!number) input_.fail("expected a number to rank by, not " + excerpt(text));
    return *number;
  }

  TextInput& input_;
  const Labels& labels_;
  ListUse use_;
  std::optional<ValueColumn> value_;
  std::size_t value_column_ = 1;
  std::optional<std::size_t> mark_column_;
  std::optional<std::size_t> budget_column_;
  std::optional<double> budget_;
  std::vector<bool> listed_;
  std::vector<NodeId> nodes_;
  std::vector<double> values_;
  std::uint64_t repeats_ = 0;
  std::uint64_t unvalued_ = 0;
  std::uint64_t unmarked_ = 0;
  std::string remark_;
};

// Ties keep the order of the rows.
std::vector<NodeId> read_ranked_by(const std::string& path, std::string column,
                                   const Labels& labels, const Observer& observer) {
  const double sign = column.starts_with('-') ? -1 : 1;
  if (sign < 0) column.erase(0, 1);
  TextInput input(path, observer);
  NodeTable table =
      NodeListReader(input, labels, ListUse::kRanking, ValueColumn{column, name_key(column)})
          .read(observer);
  std::ranges::stable_sort(table.nodes, std::greater(),
                           [&](NodeId node) { return sign * table.values[node]; });
  return std::move(table.nodes);
}

}  // namespace

std::string file_of_ranking(const std::string& path) {
  std::error_code ignored;
  const std::string file = path.substr(0, path.rfind(':'));
  const bool names_column = !std::filesystem::exists(path, ignored) &&
                            (file == "-" || std::filesystem::exists(file, ignored));
  return names_column ? file : path;
}

std::vector<NodeId> read_node_list(const std::string& path, const Labels& labels, ListUse use,
                                   const Observer& observer) {
  const std::string file = use == ListUse::kRanking ? file_of_ranking(path) : path;
  if (file != path) return read_ranked_by(file, path.substr(file.size() + 1), labels, observer);
  TextInput input(path, observer);
  return read_node_list(input, labels, use, observer);
}

std::vector<NodeId> read_node_list(TextInput& input, const Labels& labels, ListUse use,
                                   const Observer& observer) {
  return NodeListReader(input, labels, use).read(observer).nodes;
}

std::vector<std::uint32_t> read_node_needs(const std::string& path, const Labels& labels,
                                           const Observer& observer) {
  TextInput input(path, observer);
  return read_node_needs(input, labels, observer);
}

std::vector<std::uint32_t> read_node_needs(TextInput& input, const Labels& labels,
                                           const Observer& observer) {
  const ValueColumn column{"K", "k nodek need needs threshold", true};
  const NodeTable table = NodeListReader(input, labels, ListUse::kRanking, column).read(observer);
  std::vector<std::uint32_t> needs(labels.size(), kNeedNotListed);
  for (const NodeId node : table.nodes)
    needs[node] = static_cast<std::uint32_t>(std::min<double>(table.values[node], kMaxNodes));
  return needs;
}

}  // namespace kperc
