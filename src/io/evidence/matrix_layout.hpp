// Where the cells of a table would be if it were a matrix, and what speaks for that.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/io/table/sample_shape.hpp"

namespace kperc {

// What the sampled cells show, for the table of clues.
struct MatrixCells {
  bool same_labels = false;
  bool like_adjacency = false;
  bool binary = false;
  bool like_values = false;
  bool possible = false;
};

struct MatrixLayout {
  // The line of the header, or else of the last title.
  std::uint64_t preamble_end = 0;
  // Empty without a header.
  std::vector<std::string> column_labels;
  bool has_row_labels = false;
  std::size_t label_column = 0;
  // Of the first cell.
  std::size_t first_column = 0;
  // Columns of text after the cells.
  std::size_t text_columns = 0;
  std::size_t width = 0;
  // Empty cells stand for zeros, so a row of them is a node.
  bool blank_zeros = false;
  // Rows end at the diagonal. Without a header, the last one gives the width.
  bool triangular = false;
  SampleRows rows;
  MatrixCells cells;
};

MatrixLayout find_matrix_layout(const TableSample& table);

// Whether R has made this column name of that row name, as "X1" of "1" and "New.York" of "New
// York".
bool is_same_label(std::string_view row, std::string_view column);

}  // namespace kperc
