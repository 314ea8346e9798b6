// Tables with a link a row: plain, with two columns that number their nodes separately as users and
// items do, or with all the neighbours of a node in one cell.
#include <unordered_map>

#include "src/io/formats/format.hpp"

namespace kperc {
namespace {

// A sign that every row has equally often, and that could be what splits them.
std::string unusual_delimiter(std::string_view text) {
  for (const char sign : std::string_view("#:~^!@$&*=/\\+")) {
    std::string_view rest = text;
    const auto count = std::ranges::count(take_content_line(rest), sign);
    int rows = 0;
    for (std::string_view line;
         !(line = take_content_line(rest)).empty() && rows >= 0 && rows < 20;)
      rows = std::ranges::count(line, sign) == count ? rows + 1 : -1;
    if (count > 0 && rows > 0) return {sign};
  }
  return {};
}

// Tables that hold no links, and that no format reads.
void refuse_other_tables(const TextInput& input, const Evidence& evidence) {
  const SampleRows body = evidence.parts.body;
  if (body.empty() || find_known_header(evidence.table)) return;
  if (const SampleRow* header = find_node_table_header(evidence.table)) {
    input.fail_at(header->line,
                  "this looks like a table of nodes; give the table of links, which is exported "
                  "beside it (if these are links, choose their ends with --columns)");
  }
  if (body.size() == 1 && body[0][0].empty() && filled_cells(body[0]) > 2 &&
      evidence.parts.header == nullptr)
    input.fail_at(body[0].line, "the file has the header of a matrix, but no rows");
  const auto opens_bracket = [](const SampleRow& row) {
    return (row[0].starts_with('(') && !contains(row[0], ")")) ||
           (row[0].starts_with('[') && !contains(row[0], "]"));
  };
  if (holds_for_most(body, opens_bracket))
    input.fail_at(body[0].line, "the links are in brackets; write two ids a row, without brackets");
}

// Nouns of one line can name the same nodes.
constexpr std::string_view kKindsOfNode[] = {
    ("user customer client person people author actor actress member student teacher director "
     "reviewer reader voter patient player employee editor buyer listener inventor developer woman "
     "account"),
    ("item product movie film book song track artist album paper article publication document page "
     "post game business venue hotel restaurant recipe patent bill question repo video"),
    ("group event course club team committee board project meeting company firm organization "
     "community"),
    "tag topic category genre keyword word term ingredient skill",
    "gene protein enzyme",
    "drug compound chemical metabolite",
    "disease phenotype symptom disorder",
    "pathway reaction",
    "plant flower host",
    "pollinator insect animal parasite virus",
    "country city site location place"};

// Words for a node's partner, which is of its own kind.
constexpr std::string_view kPartnerWords =
    "friend follow neighbo parent child manager boss mentor advis supervisor partner other related "
    "similar cited citing ref next prev source target from to src dst trust contact peer alter "
    "link "
    "node vertex send rece reply mention retweet rater ratee";

bool has_any_of(std::string_view key, std::string_view words) {
  while (!words.empty()) {
    const std::string_view word = take_word(words);
    if (word.size() > 2 ? contains(key, word) : key.starts_with(word)) return true;
  }
  return false;
}

std::optional<std::size_t> kind_of_node(std::string_view key) {
  for (std::size_t kind = 0; kind < std::size(kKindsOfNode); ++kind) {
    if (has_any_of(key, kKindsOfNode[kind])) return kind;
  }
  return std::nullopt;
}

std::optional<Force> judge_separator(const Evidence& evidence, char separator) {
  const SampleRows body = evidence.parts.body;
  const Ends ends = evidence.ends.leading();
  const ColumnValues sources = values_of(body, ends.source.first);
  const ColumnValues cells = values_of(body, ends.target.first);
  std::size_t lists = 0;
  std::size_t lists_of_nodes = 0;
  std::size_t lists_of_integers = 0;
  std::size_t bracketed = 0;
  std::set<std::size_t> lengths;
  std::unordered_map<std::string_view, int> mentions;
  for (const std::string_view cell : cells) {
    const auto labels = listed_labels(cell, separator);
    lengths.insert(labels.size());
    bracketed += cell.starts_with('[') && cell.ends_with(']') && !sources.contains(cell) ? 1 : 0;
    if (labels.size() < 2 || sources.contains(cell)) continue;
    ++lists;
    const auto known = std::ranges::count_if(labels, [&](std::string_view label) {
      return sources.contains(label) || cells.contains(label);
    });
    lists_of_nodes += known >= (separator == ' ' ? 2 : 1) ? 1 : 0;
    lists_of_integers +=
        std::ranges::all_of(labels, is_integer_id) && !is_integer_id(cell) && !is_measure(cell) ? 1
                                                                                                : 0;
    for (const std::string_view label : labels) ++mentions[label];
  }
  if (lists == 0) return {};
  // "Doe, J" and "gi|12" are labels, and both columns have their like.
  const auto alike = std::ranges::count_if(
      sources, [&](std::string_view label) { return label.find(separator) != label.npos; });
  if (separator == ' ' ? 2 * alike > std::ssize(sources) : alike > 0) return {};
  const bool row_each = sources.size() == body.size();
  const bool of_nodes = 2 * lists_of_nodes >= lists;
  const bool of_integers =
      lists_of_integers == lists && is_mostly_integers(body, ends.source.first);
  const bool recur =
      std::ranges::any_of(mentions, [](const auto& entry) { return entry.second > 1; });
  const auto& header = evidence.ends.header();
  const bool plural =
      ends.width() <= header.size() && name_key(header[ends.target.first]).ends_with('s');
  const bool in_brackets = 2 * bracketed > cells.size();
  if (row_each && (in_brackets || ((of_nodes || of_integers) && (plural || lists > 1))))
    return Force::kSettles;
  const bool like_lists = separator != ' ' && row_each &&
                          (plural || (recur && lengths.size() > 1 && 4 * lists >= cells.size()));
  return of_nodes || of_integers || in_brackets || like_lists ? std::optional(Force::kAsks)
                                                              : std::nullopt;
}

// For a user who names the format, any that a cell holds is better than none.
char best_separator(const Evidence& evidence) {
  const std::size_t column = evidence.ends.leading().target.first;
  constexpr std::string_view kSeparators = ",;| ";
  return *std::ranges::max_element(kSeparators, {}, [&](char separator) {
    const auto holds_it = [&](const SampleRow& row) {
      return contains(row[column], {&separator, 1});
    };
    const bool held = std::ranges::any_of(evidence.parts.body, holds_it);
    return std::pair(held ? judge_separator(evidence, separator) : std::nullopt, held);
  });
}

}  // namespace

RawNetwork parse_edge_list(TextInput& input, const Evidence& evidence) {
  const EdgeComments& comments = evidence.comments;
  if (evidence.format.empty() && evidence.options.columns.empty() && !comments.own &&
      !comments.konect)
    refuse_other_tables(input, evidence);
  const std::string sign =
      evidence.options.delimiter.empty() ? unusual_delimiter(evidence.text.text) : "";
  if (!sign.empty() && evidence.options.missing.empty() && !comments.own &&
      !evidence.table.rows.empty() && evidence.table.rows[0].fields.size() == 1) {
    throw Doubt(input, evidence.table.rows[0].line,
                "a link needs two ids, but no usual delimiter splits the row",
                {{"fields split by " + excerpt(sign), {.delimiter = sign}}});
  }
  return read_link_rows(input, evidence, {.bipartite = comments.bipartite});
}

bool has_two_kinds_of_id(const Evidence& evidence) {
  const std::vector<std::string>& header = evidence.ends.header();
  const Ends ends = evidence.ends.leading();
  const SampleRows body = evidence.parts.body;
  const std::size_t u = ends.source.first;
  const std::size_t v = ends.target.first;
  if (ends.width() > header.size() || !is_mostly_integers(body, u) ||
      !is_mostly_integers(body, v) || !find_endpoint_columns({header[u], header[v]}).empty()) {
    return false;
  }
  // The rest of a large file may bring the two ranges together.
  const ColumnValues left = values_of(body, u);
  const bool share =
      std::ranges::any_of(body, [&](const SampleRow& row) { return left.contains(row[v]); });
  const auto starts_low = [&](std::size_t column) {
    return std::ranges::any_of(body, [&](const SampleRow& row) { return row[column].size() <= 2; });
  };
  if (!share && (evidence.table.is_whole_file || !starts_low(u) || !starts_low(v))) return false;

  const std::string first = name_key(header[u]);
  const std::string second = name_key(header[v]);
  const auto first_kind = kind_of_node(first);
  const auto second_kind = kind_of_node(second);
  const bool loops =
      std::ranges::any_of(body, [&](const SampleRow& row) { return row[u] == row[v]; });
  const bool two_ids = (first_kind || first.ends_with("id")) &&
                       (second_kind || second.ends_with("id")) && !contains(first, second) &&
                       !contains(second, first) && !has_any_of(first, kPartnerWords) &&
                       !has_any_of(second, kPartnerWords);
  if (!first_kind || !second_kind) return two_ids && loops;
  return first_kind != second_kind && !has_any_of(first + second, "friend follow");
}

RawNetwork parse_bipartite(TextInput& input, const Evidence& evidence) {
  return read_link_rows(input, evidence, {.bipartite = true});
}

bool has_a_list_for_each_node(const Evidence& evidence) {
  return judge_separator(evidence, best_separator(evidence)) == Force::kSettles;
}

bool has_lists_in_cells(const Evidence& evidence) {
  return judge_separator(evidence, best_separator(evidence)).has_value();
}

RawNetwork parse_neighbour_cells(TextInput& input, const Evidence& evidence) {
  return read_link_rows(input, evidence, {.separator = best_separator(evidence)});
}

}  // namespace kperc
