// A node and its neighbours on each line, as NetworkX and Gephi write them, or "a: b, c".
#include <set>

#include "src/io/formats/format.hpp"
#include "src/io/numbers.hpp"
#include "src/io/syntax/link_rows.hpp"
#include "src/io/syntax/neighbour_rows.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

bool has_colons(const TextSample& text) {
  const TableSample words = sample_table(text, {});
  return holds_for_most(
      words.rows, [](const SampleRow& row) { return row[0].ends_with(':') || row[1] == ":"; });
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
    integers = integers && std::all_of(row.fields.begin(), row.fields.end(), is_integer_text);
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
  return cells > rows.size() && std::all_of(links.begin(), links.end(), [&](const auto& link) {
           return links.contains({link.second, link.first});
         });
}

void weigh_adjacency_list(const Evidence& evidence, Candidate& candidate) {
  // NetworkX starts with the command line and then the time.
  std::string_view rest = evidence.text.text;
  candidate.weigh(take_line(rest).starts_with('#') && take_line(rest).starts_with("# GMT "),
                  3 * kProof, "NetworkX wrote it");
  candidate.weigh(evidence.extension == "adjlist", 3 * kProof, "its extension says so");
  candidate.weigh(has_colons(evidence.text), kProof + kClearLead, "a colon follows each node");
  if (evidence.parts.header != nullptr || candidate.score > 0) return;
  const SampleRows body = evidence.parts.body;
  candidate.weigh(is_mirrored(body) || is_ragged_with_nodes(body), kDoubt,
                  "the later fields are nodes too");
}

// Gephi writes "a;b;c". A label such as "(0, 1)" or "a,b" in a row of words is no such sign.
Dialect adjacency_list_dialect(const Evidence& evidence) {
  const Dialect blanks = blanks_dialect(evidence.text);
  const auto is_split = [](const SampleRow& row) { return row.fields.size() > 1; };
  const bool splits = std::any_of(evidence.table.rows.begin(), evidence.table.rows.end(), is_split);
  return blanks.delimiter == '\t' || !splits ? blanks : evidence.table.dialect;
}

RawNetwork parse_adjacency_list(TextInput& input, const Evidence& evidence) {
  const bool colons = has_colons(evidence.text);
  const auto tidy = [&](std::string_view line, std::vector<std::string_view>& fields) {
    if (line.ends_with('}') && (contains(line, " {}") || contains(line, " {'"))) {
      input.fail("multi-line adjacency lists are not supported; save the network as an edge list");
    }
    std::size_t colon = line.find(':');
    while (colon < line.size() - 1 && !is_blank(line[colon + 1])) colon = line.find(':', colon + 1);
    if (!colons || colon == line.npos || colon == 0) return;
    std::string_view list = trim(line.substr(colon + 1));
    if (list.ends_with(',')) list.remove_suffix(1);
    const std::size_t separator = list.find_first_of(",;\t");
    fields = listed_labels(list, separator == list.npos ? ' ' : list[separator]);
    const auto node = listed_labels(trim(line.substr(0, colon)), '\n');
    if (node.empty()) input.fail("the row has no node before its colon");
    fields.insert(fields.begin(), node[0]);
  };
  RawNetwork network = read_neighbour_rows(
      input, colons ? Dialect{} : adjacency_list_dialect(evidence), false, tidy);
  network.format = "adjacency list";
  return network;
}

}  // namespace

const Format kAdjacencyListFormat{"adjlist", "an adjacency list", "adjlist", weigh_adjacency_list,
                                  parse_adjacency_list};

}  // namespace kperc
