// What the start of a file shows, gathered once for all the clues.
#pragma once

#include <string>

#include "src/io/evidence/edge_comments.hpp"
#include "src/io/evidence/edge_header.hpp"
#include "src/io/evidence/link_ends.hpp"
#include "src/io/evidence/matrix_layout.hpp"

namespace kperc {

struct Evidence {
  // `format_key` is --graph-format in lower case and without punctuation; empty if it is to be
  // detected.
  Evidence(const TextInput& input, std::string format_key);
  Evidence(const Evidence&) = delete;
  Evidence& operator=(const Evidence&) = delete;

  const ReadOptions& options;
  std::string format;
  std::string extension;
  // Valid until the input is read.
  TextSample text;
  EdgeComments comments;

  // The text as a table, whether or not it is one.
  TableSample table;
  TableParts parts;
  LinkEnds ends;
  MatrixLayout matrix;

  // The line of the header, or else of the first row.
  [[nodiscard]] std::uint64_t first_line() const;
};

}  // namespace kperc
