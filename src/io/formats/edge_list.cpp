// Edge lists, CSV and TSV: a link a row.
#include <algorithm>

#include "src/io/formats/format.hpp"
#include "src/io/syntax/link_rows.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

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

}  // namespace

RawNetwork parse_edge_list(TextInput& input, const Evidence& evidence) {
  const EdgeComments& comments = evidence.comments;
  if (evidence.format.empty() && evidence.options.columns.empty() && !comments.own &&
      !comments.konect) {
    refuse_other_tables(input, evidence);
  }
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

}  // namespace kperc
