#include "src/io/evidence/evidence.hpp"

#include <utility>

#include "src/io/numbers.hpp"

namespace kperc {
namespace {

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
