// An adjacency matrix, or the incidence matrix of a two-mode network. Only its links are kept.
#include <unordered_set>

#include "src/io/formats/format.hpp"
#include "src/io/label_tables.hpp"
#include "src/io/unicode.hpp"

namespace kperc {
namespace {

using Names = std::vector<std::string>;

struct Matrix {
  NodeId rows = 0;
  NodeId columns = 0;
  // Each is empty if that side has no labels.
  Names row_labels;
  Names column_labels;
  // From a row to a column.
  std::vector<Link> entries;
  std::vector<std::string> remarks;
};

std::string plain_label(std::string_view label) {
  const auto whole = integer_from_float(label);
  return whole ? std::to_string(*whole) : std::string(label);
}

void add_matrix_row(Matrix& matrix, const MatrixLayout& layout, const RecordSplitter& row,
                    TextInput& input) {
  const auto& fields = row.fields();
  const std::size_t first = layout.first_column;
  std::size_t cells = std::max(fields.size(), first) - first;
  if (layout.text_columns > 0 && cells <= layout.width + layout.text_columns)
    cells = std::min(cells, layout.width);
  if (layout.triangular && layout.column_labels.empty())
    matrix.columns = std::max(matrix.columns, matrix.rows + 1);
  const bool may_end_early =
      layout.triangular || (layout.blank_zeros && !layout.column_labels.empty());
  if (cells > matrix.columns || (row.cells() < first + matrix.columns && !may_end_early)) {
    input.fail("the row has {} where the matrix has {}", count_of(cells, "cell"),
               count_of(matrix.columns, "column"));
  }
  if (layout.has_row_labels) {
    if (fields.size() <= layout.label_column || fields[layout.label_column].empty())
      input.fail("the row of the matrix has no label");
    append_checked(matrix.row_labels, plain_label(fields[layout.label_column]));
  }
  const std::size_t before = matrix.entries.size();
  for (NodeId column = 0; column < cells; ++column) {
    const auto value = cell_value(fields[first + column]);
    if (!value)
      input.fail("expected a number in the matrix, not " + excerpt(fields[first + column]));
    if (input.options().takes_cell(*value))
      append_checked(matrix.entries, Link{matrix.rows, column});
  }
  // A link may well come with a whole row of zeros, of up to 32 bytes each.
  input.count_yield((matrix.entries.size() - before) *
                    (1 + 32 * matrix.columns / kExpansionPerLink));
  if (++matrix.rows >= kMaxNodes - matrix.columns) require_network_fits(kMaxNodes + 1ULL, 0);
}

Matrix read_matrix(TextInput& input, const MatrixLayout& layout, Dialect dialect) {
  Matrix matrix{.columns = static_cast<NodeId>(layout.width)};
  for (const std::string& label : layout.column_labels)
    matrix.column_labels.push_back(plain_label(label));
  const bool counts_empty_rows = layout.blank_zeros && !layout.has_row_labels;
  const ColumnValues tags(layout.column_labels.begin(), layout.column_labels.end());
  RecordSplitter splitter(dialect);
  for (std::string_view line; input.next_line(line);) {
    const std::string_view bare = trim(line);
    if (input.line() <= layout.preamble_end || (input.line() == 1 && declared_delimiter(line))) {
      if (!bare.empty())
        input.skip_line(input.line() == layout.preamble_end && !tags.empty() ? "header" : "title");
      continue;
    }
    if (line.empty()) continue;
    if (!bare.empty() && is_comment_mark(bare[0]) &&
        !(splitter.split(line) && !splitter.fields().empty() &&
          tags.contains(splitter.fields()[0]))) {
      input.skip_line("comment");
      continue;
    }
    const auto& fields = splitter.read(line, input);
    if (fields.empty() ? counts_empty_rows && splitter.cells() >= matrix.columns &&
                             matrix.rows < matrix.columns
                       : !is_quoted_comment(fields))
      add_matrix_row(matrix, layout, splitter, input);
  }
  return matrix;
}

// A pivot table ends with a row and a column of totals.
void drop_totals(Matrix& matrix) {
  const auto ends_with_total = [](const Names& labels, bool margins) {
    return labels.size() > 1 && (names_a_total(name_key(labels.back())) || margins);
  };
  const bool margins = !matrix.row_labels.empty() && !matrix.column_labels.empty() &&
                       matrix.row_labels.back() == "All" && matrix.column_labels.back() == "All";
  if (ends_with_total(matrix.row_labels, margins)) {
    matrix.remarks.push_back("skipped the row " + excerpt(matrix.row_labels.back()));
    matrix.row_labels.resize(--matrix.rows);
  }
  if (ends_with_total(matrix.column_labels, margins)) {
    matrix.remarks.push_back("skipped the column " + excerpt(matrix.column_labels.back()));
    matrix.column_labels.resize(--matrix.columns);
  }
  std::erase_if(matrix.entries,
                [&](Link entry) { return entry.u >= matrix.rows || entry.v >= matrix.columns; });
}

// None, or those that R and pandas make up.
bool are_default(const Names& labels) {
  return labels.empty() || numbers_its_columns({0, labels}, 0);
}

std::unordered_set<std::string> distinct_labels(const Names& labels, std::string_view side) {
  std::unordered_set<std::string> all;
  for (const std::string& label : labels) {
    if (label.empty()) throw InputFault("a {} of the matrix has no label", side);
    if (!all.insert(composed(label)).second)
      throw InputFault("two {}s of the matrix have the label {}", side, excerpt(label));
  }
  return all;
}

// How the rows and the columns go together, over the whole matrix.
struct Sides {
  explicit Sides(const Matrix& matrix) {
    const auto columns = distinct_labels(matrix.column_labels, "column");
    for (const std::string& label : distinct_labels(matrix.row_labels, "row"))
      shared += columns.count(label);
    for (std::size_t i = 0; i < std::min(matrix.row_labels.size(), matrix.column_labels.size());
         ++i) {
      in_place += is_same_label(matrix.row_labels[i], matrix.column_labels[i]) ? 1 : 0;
    }
    // Zero, whatever the order, when each entry of the leading square has its mirror image.
    std::uint64_t imbalance = 0;
    std::uint64_t mirrored = 0;
    for (const auto [u, v] : matrix.entries) {
      zero_diagonal = zero_diagonal && u != v;
      if (u == v || std::max(u, v) >= std::min(matrix.rows, matrix.columns)) continue;
      const std::uint64_t hash =
          scramble_bits(std::uint64_t{std::min(u, v)} << 32 | std::max(u, v));
      imbalance += u < v ? hash : 0 - hash;
      ++mirrored;
    }
    mirrored_links = imbalance == 0 ? mirrored / 2 : 0;
  }

  std::size_t shared = 0;
  std::size_t in_place = 0;
  bool zero_diagonal = true;
  // Zero unless the leading square is symmetric.
  std::uint64_t mirrored_links = 0;
};

// The labels that make one set of nodes of both sides; false if there are none.
bool unite_labels(Matrix& matrix, const Sides& sides) {
  Names& rows = matrix.row_labels;
  Names& columns = matrix.column_labels;
  const bool square = matrix.rows == matrix.columns;
  const bool by_label = square ? sides.shared == matrix.rows ||
                                     (sides.shared > 0 && 2 * sides.in_place <= matrix.rows &&
                                      !are_default(columns) && !are_default(rows))
                               : !rows.empty() && !columns.empty();
  if (by_label) return true;
  if (!square && !(rows.empty() && columns.empty())) return false;
  if (are_default(rows) && (rows.empty() || !are_default(columns))) rows = columns;
  columns = rows;
  return true;
}

// Whether the rows and the columns are the same nodes.
bool is_one_mode(const Matrix& matrix, const Sides& sides, TextInput& input,
                 const Evidence& evidence) {
  if (evidence.format == "adjacency" || evidence.format == "incidence")
    return evidence.format == "adjacency";
  const bool square = matrix.rows == matrix.columns;
  const bool default_rows = are_default(matrix.row_labels);
  const bool default_columns = are_default(matrix.column_labels);
  const bool named = !(default_rows && default_columns) && !matrix.row_labels.empty() &&
                     !matrix.column_labels.empty();
  const std::size_t shorter = std::min(matrix.rows, matrix.columns);
  const bool numbers = named && is_integer_text(matrix.row_labels[0]);
  const bool undirected = sides.zero_diagonal && sides.mirrored_links > 0;
  if (matrix.rows < matrix.columns && evidence.format.empty() &&
      ((named && sides.in_place == matrix.rows && !numbers) ||
       (undirected && sides.mirrored_links >= 3 && matrix.rows >= 4))) {
    input.fail(
        "the matrix ends after {} of its {} rows, so the file seems truncated; if it is whole, "
        "give --graph-format {}",
        matrix.rows, matrix.columns, named && sides.shared > 0 ? "adjacency" : "incidence");
  }
  if (square && (!named || sides.shared == shorter || 2 * sides.in_place > shorter)) return true;
  const bool one_side_unnamed = square && (default_rows || default_columns);
  const bool symmetric = square && undirected;
  const bool share = named && sides.shared > 0;
  if ((one_side_unnamed && sides.zero_diagonal) || (symmetric && shorter > 3) ||
      one_side_unnamed + symmetric + share > 1 ||
      (share && !numbers && 2 * sides.shared >= shorter))
    return true;
  // Two kinds of node that are both numbered share numbers by chance.
  if (!one_side_unnamed && !symmetric &&
      (!share || (numbers && !square && (default_rows || default_columns))))
    return false;
  throw Doubt(input, evidence.first_line(), "the matrix is ambiguous",
              {{"one kind of node", {.format = "adjacency"}},
               {"two kinds of node", {.format = "incidence"}, true}});
}

}  // namespace

RawNetwork parse_matrix(TextInput& input, const Evidence& evidence) {
  const MatrixLayout& layout = evidence.matrix;
  if (layout.width == 0) input.fail("a matrix needs at least two rows of cells");
  Matrix matrix = read_matrix(input, layout, evidence.table.dialect);
  drop_totals(matrix);
  const Sides sides(matrix);
  const bool one_mode = is_one_mode(matrix, sides, input, evidence);
  if (one_mode && !unite_labels(matrix, sides)) {
    input.fail("the matrix has {} but {}", count_of(matrix.rows, "row"),
               count_of(matrix.columns, "column"));
  }
  const bool prefixed =
      !one_mode &&
      (sides.shared > 0 || (are_default(matrix.row_labels) && are_default(matrix.column_labels)));
  LinkCollector collector;
  const auto declare = [&](const Names& labels, NodeId count, bool right) {
    for (NodeId i = 0; i < count; ++i) {
      const std::string label = labels.empty() ? std::to_string(i + 1) : labels[i];
      const bool bare = !labels.empty() && !prefixed;
      collector.declare(collector.exact_key(one_mode || bare ? label : side_label(right, label)));
    }
  };
  declare(matrix.row_labels, matrix.rows, false);
  declare(matrix.column_labels, matrix.columns, true);
  RawNetwork network = std::move(collector).finish();
  network.expect_cells(evidence.options);
  if (matrix.entries.size() + matrix.rows >= std::uint64_t{matrix.rows} * matrix.columns &&
      matrix.rows > 3) {
    matrix.remarks.emplace_back(
        "nearly every cell is a link; --min-weight leaves out the weak ones");
  }
  for (Link& entry : matrix.entries)
    entry = {network.declared[entry.u], network.declared[matrix.rows + entry.v]};
  const std::string_view labelled = layout.has_row_labels          ? "with labels"
                                    : layout.column_labels.empty() ? "numbered from 1"
                                                                   : "with a header";
  network.format = fmt::format("{} matrix of {} by {} {}", one_mode ? "adjacency" : "two-mode",
                               matrix.rows, matrix.columns, labelled);
  network.links = std::move(matrix.entries);
  network.remarks = std::move(matrix.remarks);
  network.undirected = layout.triangular;
  return network;
}

}  // namespace kperc
