#include "src/io/evidence/evidence.hpp"

namespace kperc {
namespace {

constexpr std::size_t kMostTitleRows = 100;

// "disease", unlike "TP53" and "YLR197W".
bool is_plain_word(std::string_view text) {
  return std::ranges::none_of(text, is_digit) &&
         std::ranges::any_of(text, [](char c) { return c >= 'a' && c <= 'z'; });
}

// The labels in two columns of some rows.
class SampledIds {
 public:
  SampledIds(SampleRows rows, std::size_t source, std::size_t target)
      : values_(values_of(rows, source)), source_(source), target_(target) {
    values_.merge(values_of(rows, target));
  }

  [[nodiscard]] int recurring(const SampleRow& row) const {
    return static_cast<int>(values_.count(row[source_]) + values_.count(row[target_]));
  }
  [[nodiscard]] int integers(const SampleRow& row) const {
    return static_cast<int>(is_integer_id(row[source_])) +
           static_cast<int>(is_integer_id(row[target_]));
  }
  [[nodiscard]] bool has_any_word_of(std::string_view text) const {
    if (values_.contains(text)) return true;
    while (!text.empty()) {
      if (values_.contains(take_word(text))) return true;
    }
    return false;
  }
  [[nodiscard]] bool has_plain_word() const { return std::ranges::any_of(values_, is_plain_word); }
  // Whether some label is built like `name`: "node7" like "node1", and "k" like "i".
  [[nodiscard]] bool has_sibling_of(std::string_view name) const {
    const auto stem = [](std::string_view text) {
      const std::size_t digits = text.find_first_of("0123456789");
      return text.substr(0, digits == text.npos ? text.size() - 1 : digits);
    };
    return std::ranges::any_of(values_, [&](std::string_view value) {
      return stem(value) == stem(name) && !is_number(value);
    });
  }

 private:
  ColumnValues values_;
  std::size_t source_;
  std::size_t target_;
};

TableParts parts_around(SampleRows rows, std::size_t header) {
  return {rows.first(header), &rows[header], rows.subspan(header + 1)};
}

// Prose in a comment has words enough to pass for a header, but seldom the right number.
bool fits_body(const SampleRow& comment, const TableSample& sample) {
  const std::size_t width = usual_width(sample.rows);
  return sample.rows.empty() || comment.fields.size() == width ||
         (comment.fields.size() > width && width > 1 && sample.dialect.delimiter != ' ');
}

template <typename Test>
std::optional<TableParts> find_commented_header(const TableSample& sample, Test is_header) {
  std::size_t tried = 0;
  for (auto row = sample.comments.rbegin(); row != sample.comments.rend(); ++row) {
    if (++tried > kMostTitleRows) break;
    if (is_header(*row) && fits_body(*row, sample)) return TableParts{{}, &*row, sample.rows};
  }
  return std::nullopt;
}

bool is_known_header(const TableSample& sample, std::size_t index) {
  const SampleRows rows = sample.rows;
  const bool spaced = sample.dialect.delimiter == ' ';
  const SampleRow& row = rows[index];
  const auto pairs = find_endpoint_columns(row.fields);
  if (pairs.empty()) return false;
  // Joined files repeat their header.
  SampleRows body = rows.subspan(index + 1);
  body = {body.begin(), std::ranges::find_if(body, [&](const SampleRow& later) {
            return later.fields == row.fields;
          })};
  const std::size_t width = usual_width(typical_rows(body));
  // A title such as "Links from source to target" has more words than the table has columns.
  if (spaced && !body.empty() && row.fields.size() > width && pairs[0].source > 0) return false;
  const EndpointColumns& pair = pairs[0];
  const SampledIds ids(body, pair.source, pair.target);
  const bool could_be_link = ids.recurring(row) > 0 || ids.has_sibling_of(row[pair.source]);
  if (!pair.only_a_header && (body.empty() || could_be_link)) return false;
  std::size_t like_links = 0;
  for (const SampleRow& title : rows.first(index)) {
    if (title.fields.size() != row.fields.size() || filled_cells(title) < 2) continue;
    if (ids.recurring(title) > 0 || ids.integers(title) == 2 || ++like_links > 3) return false;
  }
  return like_links == 0 || !body.empty();
}

// pandas and R leave the name of their index column empty, or leave it out.
bool heads_an_index(const SampleRow& row, SampleRows body) {
  const std::size_t width = usual_width(body);
  if (width < 3 || values_of(body, 0).size() < body.size()) return false;
  const bool names = std::ranges::none_of(row.fields, is_number);
  if (row[0].empty()) return row.fields.size() >= 3 && (names || (row[1] == "0" && row[2] == "1"));
  return row.fields.size() + 1 == width && could_be_row_index(body, 0) &&
         (names || (row[0] == "0" && row[1] == "1" && !is_number(row.fields.back())));
}

// A link with another delimiter than the rest.
bool is_integers_alone(const SampleRow& row) {
  return row.fields.size() == 1 && row[0].find_first_not_of("0123456789,;| \t") == row[0].npos;
}

// Above integer ids, text that never comes again is a title or a header.
std::optional<TableParts> split_above_integers(const TableSample& sample, std::size_t source,
                                               std::size_t target) {
  const SampleRows rows = sample.rows;
  const bool spaced = sample.dialect.delimiter == ' ';
  const auto is_link = [&](const SampleRow& row) {
    return is_integer_id(row[source]) && is_integer_id(row[target]);
  };
  auto first = static_cast<std::size_t>(std::ranges::find_if(rows, is_link) - rows.begin());
  const SampleRows links = rows.subspan(first);
  const auto strays = std::ranges::count_if(links, [&](const SampleRow& row) {
    return !is_link(row) && filled_cells(row) > 1 &&
           (first == 0 || row.fields != rows[first - 1].fields);
  });
  if (links.empty() || first > kMostTitleRows || 100 * strays > std::ssize(links))
    return std::nullopt;
  const SampledIds ids(links, source, target);
  const std::size_t width = usual_width(links);
  const auto states_a_count = [](const SampleRow& row) {
    return is_one_of(name_key(row[0]), "nodes vertices edges links") ||
           is_one_of(name_key(row[1]), "nodes vertices edges links");
  };
  while (first > 0 && ids.integers(rows[first - 1]) > 0 && !states_a_count(rows[first - 1]) &&
         rows[first - 1].fields.size() <= width &&
         (rows[first - 1].line + 1 == rows[first].line || filled_cells(rows[first - 1]) == 1))
    --first;
  const auto is_shaped = [&](const SampleRow& row) {
    return row.fields.size() == width && filled_cells(row) > 1 && !states_a_count(row);
  };
  const SampleRows lead = rows.first(first);
  if (std::ranges::count_if(lead, is_shaped) > (links.size() < 5 ? 1 : 2) ||
      std::ranges::any_of(lead, is_integers_alone))
    return std::nullopt;
  const auto shares_a_label = [&](const SampleRow& row) {
    const SampleRow& last = lead.back();
    return row.fields != last.fields && SampledIds({&row, 1}, source, target).recurring(last) > 0;
  };
  if (first > 0 && is_shaped(lead.back()) && ids.integers(lead.back()) == 0 &&
      std::any_of(rows.begin() + first, rows.end(), shares_a_label))
    return std::nullopt;
  if (first > 0 && filled_cells(lead.back()) > 1 &&
      !(states_a_count(lead.back()) && ids.integers(lead.back()) > 0) &&
      (spaced ? lead.back().fields.size() == width : lead.back().fields.size() >= width))
    return parts_around(rows, first - 1);
  return TableParts{lead, nullptr, rows.subspan(first)};
}

// "0,1,weight" and "a,b,type" are headers even where 0 and a are nodes.
bool names_an_attribute(const SampleRow& row, SampleRows body, std::size_t first_column) {
  if (body.empty() || row.fields.size() != usual_width(body)) return false;
  if (is_number(row[0]) && (row[0] != "0" || row[1] != "1")) return false;
  for (std::size_t column = first_column; column < row.fields.size(); ++column) {
    if (!names_link_attribute(name_key(row[column]))) continue;
    const ColumnValues values = values_of(body, column);
    const bool categories = 2 * values.size() <= body.size() && !values.contains(row[column]);
    if (categories || is_numeric_column(body, column)) return true;
  }
  return false;
}

bool differs_from_body(const SampleRow& row, SampleRows body, std::size_t source,
                       std::size_t target) {
  const SampledIds ids(body, source, target);
  if (ids.recurring(row) > 0) return false;
  // "time,i,j": two names in any place.
  if (row.fields.size() > 2 && names_link_attribute(name_key(row[source])) &&
      !ids.has_sibling_of(row[source]) && std::ranges::none_of(row.fields, is_number) &&
      !find_endpoint_columns(row.fields).empty())
    return true;
  if (names_nodes(name_key(row[source])) && names_nodes(name_key(row[target]))) return true;
  const auto has_list = [&](const SampleRow& link) {
    return link[target].find_first_of(",;|[") != std::string_view::npos;
  };
  if ((names_nodes(name_key(row[source])) || name_key(row[source]) == "source") && !has_list(row) &&
      std::ranges::any_of(body, has_list))
    return true;
  const auto is_text = [&](const SampleRow& link) {
    return !is_number(link[0]) && !is_number(link[1]);
  };
  // The names that pandas gives to columns without one.
  if (row[0] == "0" && row[1] == "1") return body.size() > 2 && std::ranges::all_of(body, is_text);
  if (std::ranges::any_of(row.fields, is_number)) return false;
  if (body.size() >= 10 && is_plain_word(row[source]) && is_plain_word(row[target]) &&
      !ids.has_plain_word())
    return true;
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    if (row[column].empty() || is_missing_value(row[column])) continue;
    const bool is_id = column == source || column == target;
    if (!is_id && names_link_attribute(name_key(row[column]))) return true;
    if ((!is_id || body.size() >= 5) && is_numeric_column(body, column)) return true;
  }
  return false;
}

}  // namespace

std::optional<std::size_t> find_column(const std::vector<std::string>& header,
                                       std::string_view name) {
  auto found = std::ranges::find(header, name);
  const std::string key = name_key(name);
  if (found == header.end() && !key.empty()) {
    found = std::ranges::find_if(header,
                                 [&](const std::string& other) { return name_key(other) == key; });
  }
  if (found == header.end()) return std::nullopt;
  return static_cast<std::size_t>(found - header.begin());
}

std::optional<TableParts> find_known_header(const TableSample& sample) {
  for (std::size_t index = 0; index < std::min(sample.rows.size(), kMostTitleRows); ++index) {
    if (is_known_header(sample, index)) return parts_around(sample.rows, index);
  }
  return find_commented_header(sample, [&](const SampleRow& row) {
    const auto pairs = find_endpoint_columns(row.fields);
    // "# links from node to node" has as many words as some tables have columns.
    return !pairs.empty() && (sample.dialect.delimiter != ' ' || pairs[0].source == 0);
  });
}

const SampleRow* find_node_table_header(const TableSample& sample) {
  const auto names_id_and_label = [](const SampleRow& row) {
    return is_one_of(name_key(row[0]), "id index nodeid") &&
           is_one_of(name_key(row[1]), "label name pos");
  };
  if (!sample.rows.empty() && names_id_and_label(sample.rows[0])) return &sample.rows[0];
  const auto parts = find_commented_header(sample, names_id_and_label);
  return parts ? parts->header : nullptr;
}

std::optional<TableParts> find_header_with(const TableSample& sample,
                                           const std::vector<std::string>& names) {
  const auto holds_names = [&](const SampleRow& row) {
    return std::ranges::all_of(
        names, [&](const auto& name) { return find_column(row.fields, name).has_value(); });
  };
  for (std::size_t index = 0; index < std::min(sample.rows.size(), kMostTitleRows); ++index) {
    const SampleRow& row = sample.rows[index];
    if (row.fields.size() > 1 && holds_names(row)) return parts_around(sample.rows, index);
  }
  return find_commented_header(sample, holds_names);
}

TableParts split_table(const TableSample& sample) {
  if (const auto parts = find_known_header(sample)) return *parts;
  const SampleRows rows = sample.rows;
  const std::vector<std::size_t> columns = filled_columns(typical_rows(rows));
  if (columns.size() < 2) return {{}, nullptr, rows};

  const std::size_t width = usual_width(typical_rows(rows));
  std::size_t first = 0;
  while (first + 1 < std::min(rows.size(), kMostTitleRows) &&
         (filled_cells(rows[first]) < 2 || rows[first].fields.size() + 1 < width))
    ++first;
  const SampleRows body = rows.subspan(first + 1);
  if (heads_an_index(rows[first], body) || names_an_attribute(rows[first], body, columns[1] + 1))
    return parts_around(rows, first);
  if (const auto parts = split_above_integers(sample, columns[0], columns[1])) return *parts;
  if (!body.empty() && differs_from_body(rows[first], body, columns[0], columns[1]))
    return parts_around(rows, first);
  // Without a header, only a phrase is a title: a lone word may be half a link.
  const SampledIds ids(rows.subspan(first), columns[0], columns[1]);
  std::size_t titles = 0;
  while (titles < first && rows[titles].fields.size() == 1 && contains(rows[titles][0], " ") &&
         !ids.has_any_word_of(rows[titles][0]))
    ++titles;
  return {rows.first(titles), nullptr, rows.subspan(titles)};
}

}  // namespace kperc
