#include "src/io/evidence/evidence.hpp"

namespace kperc {
namespace {

// In lower case; a spreadsheet may have put delimiters and quotes between them.
std::vector<std::string> comment_words(std::string_view line) {
  std::string text = lower_case(line.substr(0, 200));
  std::ranges::replace_if(
      text,
      [](char c) {
        return contains("#%,;:\"", {&c, 1});
      },
      ' ');
  std::vector<std::string> words;
  for (std::string_view rest = trim(text); !rest.empty();) words.emplace_back(take_word(rest));
  return words;
}

// SNAP: "# Nodes: 5242 Edges: 28980".
void read_named_counts(const std::vector<std::string>& words, EdgeComments& comments) {
  for (std::size_t i = 0; i + 1 < words.size(); i += 2) {
    const auto count = parse_count(words[i + 1]);
    if (!count) break;
    if (is_one_of(words[i], "nodes vertices")) comments.nodes = count;
    if (is_one_of(words[i], "edges links")) comments.links = count;
  }
}

// KONECT: "% links left-nodes right-nodes".
void read_konect_counts(const std::vector<std::string>& words, EdgeComments& comments) {
  if (words.empty() || words.size() > 3 || !std::ranges::all_of(words, is_integer_text)) return;
  comments.links = parse_count(words[0]);
  if (words.size() > 1) comments.nodes = parse_count(words[1]);
  if (comments.nodes && comments.bipartite)
    *comments.nodes += words.size() > 2 ? parse_count(words[2]).value_or(0) : 0;
}

TableSample table_in(const TextSample& text, const EdgeComments& comments) {
  if (comments.own_dialect) return sample_table(text, *comments.own_dialect);
  TableSample table = sample_edge_table(text);
  // KONECT mixes tabs and spaces in one row.
  return comments.konect && table.dialect.delimiter == '\t' ? sample_table(text, {})
                                                            : std::move(table);
}

TableParts parts_of(const TableSample& table, std::vector<std::string> asked) {
  std::erase_if(asked, is_integer_text);
  const auto named = asked.empty() ? std::nullopt : find_header_with(table, asked);
  return named ? *named : split_table(table);
}

}  // namespace

EdgeComments read_edge_comments(const TextInput& input) {
  EdgeComments comments;
  std::string_view rest = input.sample().text;
  for (std::uint64_t number = 1; !rest.empty() && number <= 100; ++number) {
    std::string_view line = trim(take_line(rest));
    if (line.starts_with('"')) line.remove_prefix(1);
    const std::vector<std::string> words = comment_words(line);
    if (comments.own && !comments.own_dialect && words.size() >= 2 && words[0] == "source" &&
        words[1] == "target" && words.back() == (words.size() == 2 ? "target" : "layer")) {
      comments.own_layers = words.size() > 2;
      const std::size_t delimiter = line.find_first_of("\t,;");
      comments.own_dialect = Dialect{delimiter == line.npos ? ' ' : line[delimiter]};
      comments.own_header_line = number;
      break;
    }
    if (words.empty() || !is_comment_mark(line[0])) continue;
    if (line.starts_with(kOwnBanner)) {
      if (words.size() < 5 || parse_count(words[4]) != kOwnVersion)
        input.fail_at(number, "{} is from a newer kperc; upgrade to read it", excerpt(line));
      comments.own = comments.undirected = true;
    } else if (line[0] == '%' && !comments.konect && is_one_of(words[0], "sym asym bip")) {
      comments.konect = true;
      comments.bipartite = words[0] == "bip";
      comments.undirected = words[0] != "asym";
    } else if (is_one_of(words[0], "directed undirected")) {
      comments.undirected = words[0] == "undirected";
    } else if (line[0] == '%' && comments.konect && !comments.links) {
      read_konect_counts(words, comments);
    } else {
      read_named_counts(words, comments);
    }
  }
  return comments;
}

Evidence::Evidence(const TextInput& input, std::string format_key)
    : options(input.options()),
      format(std::move(format_key)),
      extension(input.extension()),
      text(input.sample()),
      comments(read_edge_comments(input)),
      table(table_in(text, comments)),
      parts(parts_of(table, asked_columns(options.columns))),
      ends(table.dialect, parts, options, comments.konect || comments.own),
      matrix(find_matrix_layout(table)) {}

std::uint64_t Evidence::first_line() const {
  return parts.header != nullptr ? parts.header->line : parts.body.empty() ? 1 : parts.body[0].line;
}

}  // namespace kperc
