// A node and its neighbours on each line: as NetworkX and Gephi write them, as "a: b, c", as those
// that it names in a survey, or in Cytoscape's SIF with a type of interaction between them.
#include <functional>
#include <span>

#include "src/io/formats/format.hpp"

namespace kperc {
namespace {

// Leaves of a line's fields the node and its neighbours, or nothing; returns the last link's
// weight.
using TidyRow = std::function<std::string_view(
    std::string_view line, std::vector<std::string_view>& fields, RawNetwork& network)>;

// A tab between two fields makes tabs the only delimiter, so that labels may hold spaces.
Dialect blanks_dialect(const TextSample& sample) {
  if (sample.delimiter != 0) return {sample.delimiter};
  for (std::string_view rest = sample.text; !rest.empty();) {
    if (contains(take_content_line(rest), "\t")) return {'\t'};
  }
  return {' '};
}

RawNetwork read_neighbour_rows(TextInput& input, Dialect dialect, bool tags_are_labels,
                               const TidyRow& tidy) {
  RecordSplitter splitter(dialect);
  LinkCollector collector;
  std::vector<std::string_view> fields;
  for (std::string_view line; input.next_line(line);) {
    if ((line = trim(line)).empty()) continue;
    if (is_comment_mark(line[0]) && !(tags_are_labels && looks_like_tag(line))) {
      input.skip_line("comment");
      continue;
    }
    fields = splitter.read(line, input);
    const std::string_view weight =
        fields.empty() ? "" : tidy(splitter.is_one_line() ? line : "", fields, collector.raw);
    std::erase(fields, "");
    if (fields.empty()) continue;
    const LinkCollector::Key node = collector.key(fields[0]);
    if (fields.size() == 1) collector.declare(node);
    for (const std::string_view neighbour : std::span(fields).subspan(1))
      collector.add_link(node, collector.key(neighbour));
    if (!weight.empty()) collector.raw.describe_link(input.options(), "weight", weight);
    input.count_yield(fields.size());
  }
  return std::move(collector).finish();
}

// Whether the fields after the second are nodes as well, in rows of unlike lengths.
bool is_ragged_with_nodes(SampleRows rows) {
  ColumnValues nodes = values_of(rows, 0);
  const bool row_each = nodes.size() == rows.size();
  nodes.merge(values_of(rows, 1));
  std::set<std::size_t> widths;
  bool integers = true;
  std::size_t later_cells = 0;
  std::size_t later_nodes = 0;
  for (const SampleRow& row : rows) {
    integers = integers && std::ranges::all_of(row.fields, is_integer_text);
    widths.insert(row.fields.size());
    for (std::size_t column = 2; column < row.fields.size(); ++column, ++later_cells)
      later_nodes += nodes.count(row[column]);
  }
  if (widths.size() < 2 || *widths.rbegin() < 3) return false;
  if (*widths.rbegin() == 3) return row_each && *widths.begin() == 1 && later_nodes == later_cells;
  if (integers && widths.size() >= 3 && *widths.rbegin() > 4) return true;
  // Rows of three and four words may as well be two names with spaces in them.
  if (!integers && *widths.begin() == 3 && *widths.rbegin() == 4) return false;
  // Weights may equal integer ids by chance, but hardly all of them.
  return integers ? later_nodes == later_cells && *widths.begin() < 3
                  : row_each && is_mostly_text(rows, 0) && 2 * later_nodes > later_cells;
}

// Whether every neighbour has a row of its own that lists the node in turn.
bool is_mirrored(SampleRows rows) {
  if (rows.size() < 4 || values_of(rows, 0).size() < rows.size()) return false;
  std::set<std::pair<std::string_view, std::string_view>> links;
  std::size_t cells = 0;
  for (const SampleRow& row : rows) {
    for (std::size_t column = 1; column < row.fields.size(); ++column, ++cells) {
      if (row[0] == row[column] || !links.emplace(row[0], row[column]).second) return false;
    }
  }
  return cells > rows.size() && std::ranges::all_of(links, [&](const auto& link) {
           return links.contains({link.second, link.first});
         });
}

// Gephi writes "a;b;c". A label such as "(0, 1)" or "a,b" in a row of words is no such sign.
Dialect adjacency_list_dialect(const Evidence& evidence) {
  const Dialect blanks = blanks_dialect(evidence.text);
  const auto is_split = [](const SampleRow& row) { return row.fields.size() > 1; };
  const bool splits = std::ranges::any_of(evidence.table.rows, is_split);
  return blanks.delimiter == '\t' || !splits ? blanks : evidence.table.dialect;
}

// A table with a row for each node, and columns for those that it names.
struct Nominations {
  // Those with headings such as "friend1" and "friend2"; else it is empty, for all.
  std::vector<std::size_t> columns;
  std::uint64_t header_line = 0;
  bool zero_is_none = false;
  bool fits = false;
  bool uneven = false;

  explicit Nominations(const TableSample& table) {
    SampleRows rows = table.rows;
    if (rows.size() < 4) return;
    const ColumnValues ids = values_of(rows.subspan(1), 0);
    const auto is_heading = [&](const std::string& name) {
      return !is_number(name) && !ids.contains(name);
    };
    const auto& header = rows[0].fields;
    for (std::size_t start = 1;
         start < std::min<std::size_t>(header.size(), 256) && columns.size() < 2; ++start) {
      const std::string first = name_key(header[start]);
      columns.clear();
      for (std::size_t column = start;
           first.ends_with('1') && is_heading(header[start]) && column < header.size(); ++column) {
        if (name_key(header[column]) ==
            first.substr(0, first.size() - 1) + std::to_string(columns.size() + 1))
          columns.push_back(column);
      }
    }
    if (columns.size() < 2) columns.clear();
    if (std::ranges::all_of(header, is_heading) &&
        (!columns.empty() || names_nodes(name_key(header[0]))))
      header_line = rows[0].line;
    if (header_line > 0) rows = rows.subspan(1);
    zero_is_none = header_line > 0 && !ids.contains("0");
    std::size_t cells = 0;
    std::size_t known = 0;
    std::set<std::size_t> lengths;
    for (const SampleRow& row : rows) {
      std::vector<std::string_view> named(row.fields.begin(), row.fields.end());
      keep_named(named);
      // The named come first, and each once.
      const auto end = std::ranges::find(named, "");
      if (ColumnValues(named.begin(), end).size() + std::count(end, named.end(), "") < named.size())
        return;
      lengths.insert(end - named.begin());
      cells += end - named.begin() - 1;
      known += std::count_if(named.begin() + 1, end,
                             [&](std::string_view name) { return ids.contains(name); });
    }
    uneven = lengths.size() > 1;
    fits = values_of(rows, 0).size() == rows.size() && 2 * known > cells &&
           (columns.empty()
                ? lengths.size() > 2 && *lengths.rbegin() > 3 && table.dialect.delimiter != ' '
                : uneven || columns.size() > 2);
  }

  // The node, and its columns with an empty cell for no one.
  void keep_named(std::vector<std::string_view>& fields) const {
    for (std::size_t place = 0; place < columns.size(); ++place) {
      fields.resize(std::max(fields.size(), columns[place] + 1));
      fields[place + 1] = fields[columns[place]];
    }
    if (!columns.empty()) fields.resize(columns.size() + 1);
    if (header_line == 0) return;
    for (std::string_view& name : std::span(fields).subspan(1)) {
      if (is_missing_value(name) || (zero_is_none && name == "0")) name = {};
    }
  }
};

bool is_interaction_type(std::string_view word) {
  return is_one_of(lower_case(word),
                   "pp pd pr rc cr gl pm mp - -- -> <-> --> interacts interacts_with "
                   "interacts-with activates inhibits binds") ||
         word == "interacts with";
}

// Whether each row with a neighbour has exactly one field more, which is a number.
bool ends_in_numbers(SampleRows rows) {
  return std::ranges::all_of(rows,
                             [](const SampleRow& row) {
                               return row.fields.size() < 3 ||
                                      (row.fields.size() == 4 && is_number(row[3]));
                             }) &&
         usual_width(rows) == 4;
}

// A number after the target is a weight if it cannot be a node.
bool has_weights(SampleRows rows) {
  const auto fourth_is_no_node = [](const SampleRow& row) {
    return is_number(row[3]) && !is_number(row[2]);
  };
  return std::ranges::any_of(rows, [](const SampleRow& row) { return is_measure(row[3]); }) ||
         (ends_in_numbers(rows) && std::ranges::any_of(rows, fourth_is_no_node));
}

}  // namespace

bool has_colons(const Evidence& evidence) {
  const TableSample words = sample_table(evidence.text, {});
  return holds_for_most(
      words.rows, [](const SampleRow& row) { return row[0].ends_with(':') || row[1] == ":"; });
}

bool later_fields_are_nodes(const Evidence& evidence) {
  return evidence.parts.header == nullptr &&
         (is_mirrored(evidence.parts.body) || is_ragged_with_nodes(evidence.parts.body));
}

bool names_others_unevenly(const Evidence& evidence) {
  const Nominations table(evidence.table);
  return table.fits && table.uneven && table.columns.size() > 2;
}

bool names_others(const Evidence& evidence) { return Nominations(evidence.table).fits; }

RawNetwork parse_adjacency_list(TextInput& input, const Evidence& evidence) {
  const bool colons = has_colons(evidence);
  const Nominations table(evidence.table);
  const auto tidy = [&](std::string_view line, std::vector<std::string_view>& fields,
                        RawNetwork& /*network*/) -> std::string_view {
    if (table.fits) table.keep_named(fields);
    if (table.fits && input.line() == table.header_line) fields.clear();
    if (line.ends_with('}') && (contains(line, " {}") || contains(line, " {'"))) {
      input.fail("multi-line adjacency lists are not supported; save the network as an edge list");
    }
    std::size_t colon = line.find(':');
    while (colon < line.size() - 1 && !is_blank(line[colon + 1])) colon = line.find(':', colon + 1);
    if (!colons || colon == line.npos || colon == 0) return {};
    std::string_view list = trim(line.substr(colon + 1));
    if (list.ends_with(',')) list.remove_suffix(1);
    const std::size_t separator = list.find_first_of(",;\t");
    fields = listed_labels(list, separator == list.npos ? ' ' : list[separator]);
    const auto node = listed_labels(trim(line.substr(0, colon)), '\n');
    if (node.empty()) input.fail("the row has no node before its colon");
    fields.insert(fields.begin(), node[0]);
    return {};
  };
  RawNetwork network = read_neighbour_rows(input,
                                           colons       ? Dialect{}
                                           : table.fits ? evidence.table.dialect
                                                        : adjacency_list_dialect(evidence),
                                           false, tidy);
  network.format = "adjacency list";
  return network;
}

bool is_named_sif(const Evidence& evidence) {
  if (evidence.extension != "sif") return false;
  const TableSample table = sample_table(evidence.text, blanks_dialect(evidence.text));
  const auto has = [](std::size_t fields) {
    return [=](const SampleRow& row) { return row.fields.size() == fields; };
  };
  return !find_known_header(table) && !holds_for_most(table.rows, has(2)) &&
         (is_blank(evidence.table.dialect.delimiter) || !std::ranges::all_of(table.rows, has(1)));
}

bool has_interaction_types(const Evidence& evidence) {
  if (!is_blank(evidence.table.dialect.delimiter)) return false;
  const TableSample table = sample_table(evidence.text, blanks_dialect(evidence.text));
  const bool weighted = has_weights(table.rows);
  ColumnValues sources;
  ColumnValues targets;
  ColumnValues types;
  std::size_t links = 0;
  std::size_t pairs = 0;
  bool typed = true;
  for (const SampleRow& row : table.rows) {
    sources.insert(row[0]);
    if (row.fields.size() == 2) ++pairs;
    if (row.fields.size() < 3) continue;
    ++links;
    types.insert(row[1]);
    typed = typed && !is_number(row[1]) && !row[1].empty();
    for (std::size_t column = 2; column < (weighted ? 3 : row.fields.size()); ++column) {
      // A weight, not a node.
      const bool number = is_number(row[column]) && !is_number(row[0]);
      typed =
          typed &&
          (!number || (is_integer_text(row[column]) && column == 2 && is_interaction_type(row[1])));
      targets.insert(row[column]);
    }
  }
  const auto is_node = [&](std::string_view label) {
    return sources.contains(label) || targets.contains(label);
  };
  typed =
      typed && links > pairs && !find_known_header(table) && std::ranges::none_of(types, is_node);
  const bool known_types = typed && std::ranges::all_of(types, is_interaction_type);
  const bool on_both_sides = std::ranges::any_of(targets, [&](std::string_view label) {
    return sources.contains(label) && !is_number(label);
  });
  const bool few_types = typed && on_both_sides && 2 * types.size() <= links && !weighted &&
                         evidence.ends.words_in_a_name(evidence.ends.sample_profile()) == 1;
  return known_types || few_types;
}

RawNetwork parse_sif(TextInput& input, const Evidence& evidence) {
  const Dialect dialect = blanks_dialect(evidence.text);
  const TableSample table = sample_table(evidence.text, dialect);
  const bool weighted = has_weights(table.rows);
  if (!weighted && evidence.format.empty() && table.rows.size() >= 3 &&
      ends_in_numbers(table.rows)) {
    throw Doubt(
        input, table.rows[0].line, "the number in column 4 is ambiguous",
        {{"a weight", {.columns = "1,3"}}, {"a second neighbour", {.format = "sif"}, true}});
  }
  const auto tidy = [&](std::string_view /*line*/, std::vector<std::string_view>& fields,
                        RawNetwork& network) {
    std::erase(fields, "");
    if (fields.size() == 2) {
      input.fail("the SIF row has a node and a type, {} and {}, but no second node",
                 excerpt(fields[0]), excerpt(fields[1]));
    }
    const std::string_view weight = weighted && fields.size() > 3 ? fields[3] : "";
    if (!weight.empty()) fields.resize(3);
    if (fields.size() > 1 && !evidence.options.layer.empty())
      network.next_kind().layer = network.layer(fields[1]);
    if (fields.size() > 1) fields.erase(fields.begin() + 1);
    return weight;
  };
  RawNetwork network = read_neighbour_rows(input, dialect, true, tidy);
  network.format = weighted ? "SIF with a weight after the target" : "SIF";
  return network;
}

}  // namespace kperc
