#include "src/io/evidence/odd_rows.hpp"
#include "src/io/formats/format.hpp"
#include "src/io/label_field.hpp"

namespace kperc {
namespace {

using Fields = std::vector<std::string_view>;

// "12 # a remark" between commas or tabs.
std::string_view without_trailing_comment(std::string_view id) {
  if (!is_digit(id[0])) return id;
  const std::string_view number = trim(id.substr(0, id.find(" # ")));
  return is_integer_text(number) ? number : id;
}

// What the sampled rows are like, so that one unlike them stands out.
struct UsualRow {
  UsualRow(const Evidence& evidence, Ends ends) {
    const SampleRows body = evidence.parts.body;
    const std::size_t source = ends.source.first;
    const std::size_t target = ends.target.first;
    width = std::max({usual_width(body), evidence.ends.header().size(), ends.width()});
    filled_width = width;
    bool seen = false;
    for (const SampleRow& row : body) {
      if (row.fields.size() != width || row[source].empty() || row[target].empty()) continue;
      if (!std::exchange(seen, true)) filled_width = filled_cells(row);
      labels_have_spaces =
          labels_have_spaces || contains(row[source], " ") || contains(row[target], " ");
    }
    words_follow_ids = evidence.table.dialect.delimiter == ' ' && evidence.ends.header().empty() &&
                       holds_for_most(body, [&](const SampleRow& row) {
                         const std::string_view next = row[ends.width()];
                         return !next.empty() && !is_number(next) && !is_comment_mark(next[0]);
                       });
    // R quotes every name, and writes a bare NA.
    quotes_names = holds_for_most(body, [](const SampleRow& row) { return row.starts_quoted; }) &&
                   evidence.parts.header != nullptr && evidence.parts.header->starts_quoted;
  }

  std::size_t width;
  std::size_t filled_width;
  bool labels_have_spaces = false;
  // Spaces delimit, and the word after the ids could be part of a label.
  bool words_follow_ids;
  bool quotes_names;
};

class LinkRowReader {
 public:
  LinkRowReader(TextInput& input, const Evidence& evidence, LinkRowStyle style)
      : input_(input),
        evidence_(evidence),
        style_(style),
        own_(evidence.comments.own),
        fixed_layout_(evidence.comments.own_dialect && evidence.options.columns.empty()),
        delimiter_(evidence.table.dialect.delimiter),
        ends_(fixed_layout_ ? Ends{} : evidence.ends.leading()),
        header_(fixed_layout_ ? std::vector<std::string>() : evidence.ends.header()),
        usual_(evidence, ends_),
        splitter_(evidence.table.dialect),
        profile_(evidence.ends.empty_profile()),
        odd_(input, evidence) {
    if (fixed_layout_) usual_.width = evidence.comments.own_layers ? 3 : 2;
    choose_details();
  }

  RawNetwork read() && {
    skip_preamble();
    try {
      read_body();
    } catch (const Interrupted&) {
      throw;
    } catch (const Error&) {
      // A row that does not fit may only show that the columns are the wrong ones.
      check_columns(evidence_.ends.sample_profile());
      throw;
    }
    check_columns(profile_);
    return std::move(*this).finish();
  }

 private:
  // The columns beside the ends that the options need.
  void choose_details() {
    layers_ = evidence_.comments.own_layers ? std::vector<std::size_t>{2}
                                            : evidence_.ends.layer_columns();
    if (details_.layer.empty() && layers_.size() == 1) {
      collector_.raw.remarks.push_back(
          fmt::format("joined the layers of column {}, which --layer keeps apart", layers_[0] + 1));
      layers_.clear();
    }
    details_.layer.clear();
    const std::size_t weights =
        details_.min_weight ? evidence_.ends.weight_column(input_.name()) : kMaxColumns;
    for (std::size_t column = 0; column < std::max(usual_.width, weights % kMaxColumns + 1);
         ++column) {
      if (column == ends_.source.first || column == ends_.target.first) continue;
      const std::string name = column < header_.size() && !name_key(header_[column]).empty()
                                   ? header_[column]
                                   : fmt::format("column{}", column + 1);
      if (column == weights) details_.weight_column = name;
      if (column == weights || details_.keeps_attributes ||
          (details_.directed && is_one_of(name_key(name), "type directed")))
        described_.emplace_back(column, name);
    }
  }

  void describe_last_link(const Fields& fields) {
    RawNetwork& raw = collector_.raw;
    const auto cell = [&](std::size_t column) {
      return column < fields.size() ? fields[column] : std::string_view();
    };
    for (const auto& [column, name] : described_) raw.describe_link(details_, name, cell(column));
    if (layers_.empty()) return;
    const std::uint32_t layer =
        raw.layer(own_ ? without_formula_guard(cell(layers_[0])) : cell(layers_[0]));
    raw.last_kind().layer =
        layers_.size() == 1 || layer == raw.layer(cell(layers_[1])) ? layer : kNoLayer;
  }

  // A column of whole numbers, all 0 or 1 or many of them 0, apart from a node's tie to itself.
  [[nodiscard]] std::size_t tie_column() const {
    for (const std::size_t column : evidence_.ends.value_columns()) {
      std::size_t zeros = 0;
      std::size_t ones = 0;
      std::size_t rows = 0;
      bool whole = true;
      for (const SampleRow& row : evidence_.parts.body) {
        if (row[ends_.source.first] == row[ends_.target.first]) continue;
        const double value = cell_value(row[column]).value_or(-1);
        whole = whole && (value == 0 || value >= 1);
        zeros += value == 0 && !row[column].empty() ? 1 : 0;
        ones += value == 1 ? 1 : 0;
        ++rows;
      }
      if (whole && zeros > 0 && (zeros + ones == rows || 5 * zeros >= rows)) return column + 1;
    }
    return 0;
  }

  void skip_preamble() {
    const TableParts& parts = evidence_.parts;
    preamble_end_ = fixed_layout_             ? evidence_.comments.own_header_line
                    : parts.header != nullptr ? parts.header->line
                    : parts.titles.empty()    ? 0
                                              : parts.titles.back().line;
    if (!fixed_layout_ && !parts.titles.empty()) {
      collector_.raw.remarks.push_back(fmt::format("skipped {} from {}",
                                                   count_of(parts.titles.size(), "title line"),
                                                   excerpt(parts.titles[0][0])));
    }
    for (std::string_view line; input_.line() < preamble_end_ && input_.next_line(line);) {
      if ((line = trim(line)).empty()) continue;
      const bool header =
          input_.line() == preamble_end_ && (fixed_layout_ || parts.header != nullptr);
      input_.skip_line(header ? "header" : is_comment_mark(line[0]) ? "comment" : "title");
    }
  }

  void read_body() {
    const bool ids_alone = ends_.width() == 2 && style_.separator == 0 && layers_.empty() &&
                           described_.empty() && evidence_.options.missing.empty();
    for (std::string_view line; input_.next_line(line);) {
      read_row(line);
      if (ids_alone && held_.empty() && input_.line() >= odd_.last_count_line())
        read_integer_rows();
    }
    if (!held_.empty()) {
      if (odd_.is_footer(held_, held_line_, ends_, collector_)) {
        input_.log().skip("totals or footer", held_line_);
        collector_.raw.remarks.push_back(
            fmt::format("skipped line {} as totals or a footer", held_line_));
      } else {
        release_held_row();
      }
    }
    settle_tagged_rows();
  }

  void check_columns(const TableProfile& profile) {
    if (!fixed_layout_) evidence_.ends.check(profile, input_, evidence_.first_line());
  }

  // Most large files are all such rows. It stops at any other, and where the text at hand ends.
  void read_integer_rows() {
    const char delimiter = delimiter_;
    const auto parts = [delimiter](char c) {
      return c == delimiter || (c == '\t' && delimiter == ' ');
    };
    const bool profiled = !profile_.columns().empty();
    const bool reversed = ends_.source.first == 1;
    std::string_view rest = input_.unread();
    std::uint64_t rows = 0;
    for (std::string_view row = rest;; rest = row, ++rows) {
      std::int64_t u = 0;
      std::int64_t v = 0;
      if (!take_plain_integer(row, u) || row.empty() || !parts(row[0])) break;
      row.remove_prefix(1);
      if (!take_plain_integer(row, v) || row.empty()) break;
      if (row[0] != '\n') {
        const std::size_t end = row.find('\n');
        if (end == row.npos || !parts(row[0]) || contains(row.substr(0, end), "\"")) break;
        row.remove_prefix(end);
      }
      if (profiled && splitter_.split({rest.data(), row.data()}))
        profile_.add_row(splitter_.fields());
      row.remove_prefix(1);
      if (reversed) std::swap(u, v);
      style_.bipartite ? collector_.add_link(side_key(false, u), side_key(true, v))
                       : collector_.add_link(u, v);
    }
    input_.pass_lines(rows, rest);
    input_.count_yield(rows);
  }

  void read_row(std::string_view line) {
    const std::string_view bare = trim(line);
    if (bare.empty()) return;
    if (own_ && (line.starts_with(kIsolatedMark) || line.starts_with(kLayerMark)))
      return read_declaration(line);
    if (is_comment_mark(bare[0]) && !starts_with_cell_error(bare)) {
      if (!keep_tagged_row(bare)) input_.skip_line("comment");
      return;
    }
    if (input_.line() == 1 && declared_delimiter(line)) return input_.skip_line("delimiter");
    const Fields* fields = &splitter_.read(line, input_);
    if (fields->empty()) return input_.skip_line("empty row");
    if (is_quoted_comment(*fields)) return input_.skip_line("comment");
    if (is_stray_header(*fields)) {
      ++repeated_headers_;
      return input_.skip_line("repeated header");
    }
    if (!held_.empty()) release_held_row();
    if (input_.line() <= odd_.last_count_line() && fields->size() < ends_.width()) return;
    if (!own_ &&
        odd_.may_be_footer(*fields, ends_, text_links_ == 0 && collector_.raw.links.size() >= 2)) {
      held_.assign(fields->begin(), fields->end());
      held_line_ = input_.line();
      return;
    }
    if (!has_both_ids(*fields) || fields->size() != usual_.width) {
      if (splitter_.is_one_line() && respace(line)) fields = &respaced_;
    }
    add_row(*fields);
  }

  // It is a link after all, and its faults belong to its own line.
  void release_held_row() {
    const std::uint64_t line = input_.line();
    const std::vector<std::string> row = std::exchange(held_, {});
    input_.set_line(held_line_);
    input_.locating_faults([&] { add_row({row.begin(), row.end()}); });
    input_.set_line(line);
  }

  void add_row(const Fields& fields) {
    if (!profile_.columns().empty()) profile_.add_row(fields);
    const std::string_view u = label_in(fields, ends_.source, joined_[0]);
    const std::string_view v = label_in(fields, ends_.target, joined_[1]);
    const bool lacks_u = is_missing(u);
    const bool lacks_v = is_missing(v);
    if (lacks_u || lacks_v) {
      if (!lacks_u || !lacks_v) collector_.declare(lacks_u ? key_of(v, true) : key_of(u, false));
      ++half_rows_;
      return input_.skip_line("missing end");
    }
    if (style_.separator != 0 && !u.empty()) {
      collector_.declare(key_of(u, false));
      for (const std::string_view neighbour : listed_labels(v, style_.separator))
        add_labels(u, neighbour, fields);
      return;
    }
    check_row(fields);
    add_labels(u, v, fields);
  }

  static std::string_view label_in(const Fields& fields, EndColumn end, std::string& joined) {
    if (end.first + end.words > fields.size()) return {};
    if (end.words == 1) return fields[end.first];
    joined.clear();
    for (std::size_t word = 0; word < end.words; ++word)
      joined.append(fields[end.first + word]) += ' ';
    return trim(joined);
  }

  bool is_missing(std::string_view label) {
    if (own_) return false;
    if (!evidence_.options.missing.empty()) return odd_.is_declared_missing(label);
    if (!is_missing_value(label) || splitter_.was_quoted(label)) return false;
    if (usual_.quotes_names && label == "NA") return true;
    odd_.saw_missing_mark(label);
    return false;
  }

  [[nodiscard]] bool has_both_ids(const Fields& fields) const {
    return fields.size() >= ends_.width() && !fields[ends_.source.first].empty() &&
           !fields[ends_.target.first].empty();
  }

  // Edge lists typed by hand mix tabs and spaces, or align their columns with several tabs.
  bool respace(std::string_view line) {
    if (delimiter_ != '\t' || usual_.labels_have_spaces || own_ || style_.separator != 0 ||
        contains(line, "\""))
      return false;
    const bool spaced = contains(trim(line), " ");
    Fields words;
    for (line = trim(line); !line.empty() && words.size() <= usual_.width;)
      words.push_back(take_word(line));
    const bool ids_lead = usual_.filled_width == 2 || ends_.width() == 2;
    if (words.size() != usual_.filled_width || words.size() < 2 || !ids_lead) return false;
    if (!header_.empty() && !(is_integer_id(words[0]) && is_integer_id(words[1]))) return false;
    respaced_.assign(usual_.width, {});
    respaced_[std::min(ends_.source.first, ends_.target.first)] = words[0];
    respaced_[std::max(ends_.source.first, ends_.target.first)] = words[1];
    respaced_rows_ += spaced ? 1 : 0;
    return true;
  }

  // Whether what follows the usual columns cannot be the overflow of a label that was split.
  [[nodiscard]] bool has_harmless_tail(const Fields& fields) const {
    if (fields.size() == usual_.width) return true;
    const std::string_view extra = fields[usual_.width];
    if (extra.empty() || is_comment_mark(extra[0])) return true;
    // A weight where others have none; but "New York Boston 3" also ends in a number.
    return is_number(extra) && (usual_.width == ends_.width() ||
                                is_number(fields[usual_.width - 1]) || delimiter_ != ' ');
  }

  void check_row(const Fields& fields) const {
    if (!has_both_ids(fields)) {
      const auto filled =
          std::ranges::find_if(fields, [](std::string_view field) { return !field.empty(); });
      input_.fail(
          "a link needs two ids, in columns {} and {}, but the row {} lacks one; give --missing "
          "empty "
          "if such rows name isolated nodes, or --skip-lines {} to leave it out",
          ends_.source.first + 1, ends_.target.first + 1, excerpt(*filled), input_.line());
    }
    if (fields.size() < usual_.width ? !usual_.words_follow_ids : has_harmless_tail(fields)) return;
    if (is_integer_id(fields[ends_.source.first]) && is_integer_id(fields[ends_.target.first]))
      return;
    input_.fail(
        "the row has {} fields where others have {}; put quotes round a label that holds a {}",
        fields.size(), usual_.width, delimiter_ == ' ' ? "space" : "delimiter");
  }

  // Joining files repeats their header, and sorting the lines moves it.
  [[nodiscard]] bool is_stray_header(const Fields& fields) const {
    if (own_ || !has_both_ids(fields)) return false;
    const auto is = [&](EndColumn end, std::string_view name) {
      return fields[end.first].size() == name.size() && lower_case(fields[end.first]) == name;
    };
    if (is(ends_.source, "source") && is(ends_.target, "target")) return true;
    return std::equal(fields.begin(), fields.end(), header_.begin(), header_.end()) &&
           !is_number(fields[0]);
  }

  // Such as STRING's "#node1", below a row that names groups of columns.
  [[nodiscard]] bool is_second_header(const Fields& fields) const {
    if (header_.empty() || input_.line() != preamble_end_ + 1) return false;
    const auto pairs = find_endpoint_columns({fields.begin(), fields.end()});
    if (pairs.empty()) return false;
    if (pairs[0].source == ends_.source.first && pairs[0].target == ends_.target.first) return true;
    input_.fail("this second header names other columns than the first; remove one of the two");
  }

  bool keep_tagged_row(std::string_view line) {
    if (own_ || !looks_like_tag(line) || !splitter_.split(line)) return false;
    const Fields& fields = splitter_.fields();
    if (fields.size() != usual_.width || !has_both_ids(fields)) return false;
    if ((!header_.empty() && fields[0].substr(1) == header_[0]) || is_second_header(fields))
      return false;
    saw_tag_ = saw_tag_ || looks_like_tag(fields[ends_.width() - 1]);
    append_checked(tagged_rows_, {{fields.begin(), fields.end()}, input_.line()});
    return true;
  }

  void read_declaration(std::string_view line) {
    const Fields& fields = splitter_.read(line, input_);
    RawNetwork& raw = collector_.raw;
    if (fields[0] == kLayerMark && fields.size() == 2 && !layers_.empty()) {
      const std::uint32_t layer = raw.layer(without_formula_guard(fields[1]));
      if (layer != kNoLayer) raw.layers[layer].number = layer + 1;
    }
    if (fields[0] != kIsolatedMark) return;
    if (fields.size() != 2) input_.fail("an #isolated row needs one label");
    collector_.declare(key_of(fields[1], false));
    input_.count_yield();
  }

  // A row such as "#a,b" is a link or a comment. The rest of the file decides, in any order.
  void settle_tagged_rows() {
    if (tagged_rows_.empty()) return;
    if (saw_tag_ || (!header_.empty() && delimiter_ != ' ' && text_links_ > 0)) {
      for (const auto& [row, line] : tagged_rows_)
        add_labels(row[ends_.source.first], row[ends_.target.first], {row.begin(), row.end()});
      return;
    }
    for (const TaggedRow& row : tagged_rows_) input_.log().skip("comment", row.line);
    collector_.raw.remarks.push_back(fmt::format(
        "took {} such as line {} for comments (put quotes round a label that starts with # or %)",
        count_of(tagged_rows_.size(), "row"), tagged_rows_[0].line));
  }

  // Sides are told apart by the lowest bit, until `name_sides` spells them out.
  LinkCollector::Key side_key(bool right, std::int64_t id) {
    if (id >= 0 && id >> 62 == 0) return collector_.key(2 * id + (right ? 1 : 0));
    return collector_.exact_key(side_label(right, std::to_string(id)));
  }

  LinkCollector::Key key_of(std::string_view label, bool right) {
    if (own_) return collector_.exact_key(without_formula_guard(label));
    label = without_trailing_comment(label);
    if (!style_.bipartite) return collector_.key(label);
    if (const auto id = plain_integer(label)) return side_key(right, *id);
    if (const auto id = integer_from_float(label)) return side_key(right, *id);
    return collector_.exact_key(side_label(right, label));
  }

  void add_labels(std::string_view u, std::string_view v, const Fields& fields) {
    if (own_) {
      collector_.add_link(without_formula_guard(u), without_formula_guard(v), true);
    } else if (style_.bipartite) {
      collector_.add_link(key_of(u, false), key_of(v, true));
    } else {
      collector_.add_link(without_trailing_comment(u), without_trailing_comment(v));
    }
    describe_last_link(fields);
    input_.count_yield();
    const auto is_text = [](std::string_view label) {
      return is_letter(label[0]) || !is_integer_id(without_trailing_comment(label));
    };
    if ((is_text(u) || is_text(v)) && text_links_++ == 0) odd_.saw_first_text(is_text(u) ? u : v);
    saw_tag_ = saw_tag_ || looks_like_tag(u) || looks_like_tag(v);
  }

  static void name_sides(RawNetwork& network) {
    require_input_memory(kBytesToRelabel * network.labels.size(), "naming the nodes");
    std::vector<std::string> names(network.labels.size());
    for (NodeId node = 0; node < names.size(); ++node) {
      names[node] = network.labels[node];
      if (const auto key = plain_integer(names[node]))
        names[node] = side_label(*key % 2 == 1, std::to_string(*key / 2));
    }
    relabel_nodes(network, names);
    network.format += ", bipartite with sides L and R";
  }

  [[nodiscard]] std::string describe_columns() const {
    const auto [source, target] = ends_;
    if (ends_.width() <= header_.size()) {
      return fmt::format("columns {} and {}", excerpt(header_[source.first]),
                         excerpt(header_[target.first]));
    }
    return fmt::format("no header, columns {} and {} of {}{}", source.first + 1, target.first + 1,
                       usual_.width,
                       source.words + target.words > 2 ? " with the words after them" : "");
  }

  RawNetwork finish() && {
    RawNetwork network = odd_.finish(std::move(collector_), ends_, style_.bipartite);
    const EdgeComments& comments = evidence_.comments;
    const bool csv = delimiter_ == ',' || delimiter_ == ';';
    network.format = comments.konect ? "KONECT edge list"
                     : own_          ? "kperc edge list"
                     : csv           ? "CSV"
                                     : "edge list";
    network.stated_nodes = comments.nodes;
    network.stated_links = comments.links;
    network.undirected = comments.undirected;
    network.has_exact_labels = own_;
    if (!own_) network.columns = describe_columns();
    if (!own_ && !comments.konect) network.tie_column = tie_column();
    if (style_.separator != 0) network.format += ", several neighbours in a cell";
    if (style_.bipartite) name_sides(network);
    const auto remark = [&](std::uint64_t rows, std::string_view did, std::string_view noun,
                            std::string_view how) {
      if (rows > 0)
        network.remarks.push_back(fmt::format("{} {} {}", did, count_of(rows, noun), how));
    };
    remark(repeated_headers_, "skipped", "header row", "among the links");
    remark(respaced_rows_, "split", "row", "at spaces instead of tabs");
    remark(half_rows_, "made no link of", "row", "with a missing end");
    if (!own_) odd_.settle(network, ends_, text_links_);
    return network;
  }

  struct TaggedRow {
    std::vector<std::string> fields;
    std::uint64_t line;
  };

  TextInput& input_;
  const Evidence& evidence_;
  LinkRowStyle style_;
  bool own_;
  // kperc's own header has settled the columns.
  bool fixed_layout_;
  char delimiter_;
  Ends ends_;
  std::vector<std::string> header_;
  UsualRow usual_;
  RecordSplitter splitter_;
  TableProfile profile_;
  OddRows odd_;
  LinkCollector collector_;

  std::uint64_t preamble_end_ = 0;
  Fields respaced_;
  std::array<std::string, 2> joined_;
  // A row that is a footer if no other follows it.
  std::vector<std::string> held_;
  std::uint64_t held_line_ = 0;
  std::vector<TaggedRow> tagged_rows_;
  bool saw_tag_ = false;

  std::uint64_t text_links_ = 0;
  std::uint64_t half_rows_ = 0;
  std::uint64_t respaced_rows_ = 0;
  std::uint64_t repeated_headers_ = 0;
  ReadOptions details_ = evidence_.options;
  std::vector<std::size_t> layers_;
  std::vector<std::pair<std::size_t, std::string>> described_;
};

}  // namespace

RawNetwork read_link_rows(TextInput& input, const Evidence& evidence, LinkRowStyle style) {
  evidence.ends.check_asked(input.name());
  return LinkRowReader(input, evidence, style).read();
}

std::vector<std::string_view> listed_labels(std::string_view cell, char separator) {
  const auto unwrap = [](std::string_view text, std::string_view opening,
                         std::string_view closing) {
    const std::size_t kind = text.size() < 2 ? text.npos : opening.find(text[0]);
    return kind != text.npos && text.ends_with(closing[kind]) ? text.substr(1, text.size() - 2)
                                                              : text;
  };
  std::vector<std::string_view> labels;
  for (cell = unwrap(cell, "[{(", "]})"); !cell.empty();) {
    const std::size_t end = std::min(cell.find(separator), cell.size());
    const std::string_view label = unwrap(trim(cell.substr(0, end)), "'\"", "'\"");
    if (!label.empty()) labels.push_back(label);
    cell.remove_prefix(std::min(end + 1, cell.size()));
  }
  return labels;
}

}  // namespace kperc
