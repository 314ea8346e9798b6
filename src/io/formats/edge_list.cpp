// Edge lists, CSV and TSV: a link a row.
#include "src/io/formats/format.hpp"
#include "src/io/syntax/link_rows.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

void weigh_edge_list(const Evidence& evidence, Candidate& candidate) {
  const auto pairs = find_endpoint_columns(evidence.ends.header());
  candidate.weigh(true, kCustomary, "");
  candidate.weigh(evidence.comments.own || evidence.comments.konect, 2 * kSignature,
                  "its comments say so");
  candidate.weigh(!pairs.empty() && pairs[0].only_a_header, kCustomary,
                  "the header names the ends of a link");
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
      evidence.parts.header == nullptr) {
    input.fail_at(body[0].line, "the file has the header of a matrix, but no rows");
  }
  const auto opens_bracket = [](const SampleRow& row) {
    return (row[0].starts_with('(') && !contains(row[0], ")")) ||
           (row[0].starts_with('[') && !contains(row[0], "]"));
  };
  if (holds_for_most(body, opens_bracket)) {
    input.fail_at(body[0].line, "the links are in brackets; write two ids a row, without brackets");
  }
}

RawNetwork parse_edge_list(TextInput& input, const Evidence& evidence) {
  const EdgeComments& comments = evidence.comments;
  if (evidence.format.empty() && evidence.options.columns.empty() && !comments.own &&
      !comments.konect) {
    refuse_other_tables(input, evidence);
  }
  return read_link_rows(input, evidence, {.bipartite = comments.bipartite});
}

}  // namespace

const Format kEdgeListFormat{"edgelist edges csv tsv txt snap konect",
                             "an edge list with one kind of node",
                             "",
                             weigh_edge_list,
                             parse_edge_list,
                             true};

}  // namespace kperc
