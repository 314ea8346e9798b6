#include <cmath>

#include "src/io/evidence/evidence.hpp"
#include "src/io/unicode.hpp"

namespace kperc {
namespace {

// A square block of this width is a matrix whatever it holds.
constexpr std::size_t kMatrixWidth = 12;

bool is_binary(SampleRows rows, std::size_t first) {
  return std::ranges::all_of(rows, [&](const SampleRow& row) {
    return std::all_of(row.fields.begin() + std::min(first, row.fields.size()), row.fields.end(),
                       [](const std::string& cell) {
                         const auto value = cell_value(cell);
                         return value == 0.0 || value == 1.0;
                       });
  });
}

bool heads_columns(const SampleRow& top, SampleRows body, std::size_t left, bool whole) {
  const auto names = std::span(top.fields).subspan(std::min(left + 1, top.fields.size()));
  if (std::ranges::any_of(names,
                          [](const std::string& name) {
                            return !cell_value(name) || name == "x" || name == "X";
                          }) &&
      ColumnValues(names.begin(), names.end()).size() * 2 > names.size()) {
    return true;
  }
  const ColumnValues distinct(names.begin(), names.end());
  const bool labels =
      names.size() >= 2 && distinct.size() == names.size() && !distinct.contains("");
  if (!labels || std::ranges::any_of(names, is_measure)) return false;
  // A corner, empty or named, before numbers.
  if (top[left].empty() || (!cell_value(top[left]) && !is_mostly_text(body, left))) return true;
  if (!cell_value(top[left]))
    return distinct.size() >= 3 && numbers_its_columns(top, left + 1) && is_binary(body, left + 1);
  const std::size_t width = top.fields.size() - left;
  const bool row_names = usual_width(body) == top.fields.size() + 1;
  if (row_names && top.starts_quoted) return true;
  return numbers_its_columns(top, left) && width >= 3 &&
         (body.size() == width || row_names || (!whole && width > kMatrixWidth) ||
          (width >= 4 && is_binary(body, left + 1)));
}

bool labels_rows(const SampleRow* header, SampleRows body, std::size_t left) {
  if (holds_for_most(body, [&](const SampleRow& row) { return !cell_value(row[left]); }))
    return true;
  if (values_of(body, left).size() < body.size() ||
      (header != nullptr && header->cells > header->fields.size() &&
       is_mostly_text(body, header->fields.size())))
    return false;
  const std::size_t width = usual_width(body) - left;
  if (header == nullptr) {
    return body.size() >= 3 && counts_rows(body, left) &&
           (width == body.size() + 1 || (width >= 5 && is_binary(body, left + 1)));
  }
  const std::string corner = name_key((*header)[left]);
  return corner.empty() || header->cells + 1 == body[0].cells ||
         (!is_number((*header)[left]) &&
          (is_number((*header)[left + 1]) || corner == "unnamed0" || names_nodes(corner))) ||
         (counts_rows(body, left) &&
          (width == body.size() + 1 || (body.size() > 2 && is_binary(body, left + 1))));
}

// What the sampled cells are like.
struct Block {
  explicit Block(const MatrixLayout& layout) {
    const SampleRows rows = layout.rows;
    const std::size_t first = layout.first_column;
    std::size_t faulty_rows = 0;
    std::set<std::size_t> fraction_columns;
    std::set<std::pair<double, double>> pairs;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const SampleRow& row = rows[i];
      bool sound = row.fields.size() <= first + layout.width + layout.text_columns;
      std::size_t filled = 0;
      for (std::size_t j = 0; j < layout.width && first + j < row.fields.size(); ++j) {
        const auto value = cell_value(row[first + j]);
        sound = sound && value.has_value();
        if (!value || *value == 0) continue;
        ++filled;
        if (*value != std::floor(*value)) fraction_columns.insert(j);
        binary = binary && *value == 1;
        zero_diagonal = zero_diagonal && i != j;
        symmetric = symmetric && (layout.triangular || j >= rows.size() ||
                                  value == cell_value(rows[j][first + i]));
      }
      // A few faulty rows make a faulty matrix, not an edge list.
      faulty_rows += sound ? 0 : 1;
      valid = faulty_rows <= (rows.size() < 4 ? 0 : 1 + rows.size() / 10);
      if (!valid) return;
      zeros += static_cast<double>(layout.width - filled) /
               static_cast<double>(layout.width * rows.size());
      const double u = cell_value(row[first]).value_or(0);
      const double v = cell_value(row[first + 1]).value_or(0);
      blank_starts += row[first].empty() || row[first + 1].empty() ? 1 : 0;
      first_zeros += u == 0 ? 1 : 0;
      second_zeros += v == 0 ? 1 : 0;
      starts_with_zeros = starts_with_zeros || (u == 0 && v == 0);
      no_links += u == v || !pairs.emplace(u, v).second ? 1 : 0;
    }
    for (std::size_t j = first; j < first + std::min<std::size_t>(layout.width, 64); ++j) {
      const auto blanks =
          std::ranges::count_if(rows, [&](const SampleRow& row) { return row[j].empty(); });
      patchy_columns += blanks > 0 && blanks < std::ssize(rows) ? 1 : 0;
    }
    fractions = 10 * fraction_columns.size() >= 7 * layout.width;
  }

  bool valid = true;
  bool binary = true;
  bool zero_diagonal = true;
  bool symmetric = true;
  bool fractions = false;
  bool starts_with_zeros = false;
  // As a share of the cells.
  double zeros = 0;
  // Those with both empty and filled cells.
  std::size_t patchy_columns = 0;
  std::size_t blank_starts = 0;
  std::size_t first_zeros = 0;
  std::size_t second_zeros = 0;
  // The rows whose first two cells would be a self-loop or a repeated link.
  std::size_t no_links = 0;
};

bool has_same_labels(const MatrixLayout& layout) {
  const auto& names = layout.column_labels;
  if (!layout.has_row_labels || names.size() < 2 || layout.rows.size() < 2) return false;
  const ColumnValues columns(names.begin(), names.end());
  std::size_t found = 0;
  for (std::size_t i = 0; i < layout.rows.size(); ++i) {
    const std::string_view label = layout.rows[i][layout.label_column];
    found +=
        columns.contains(label) || (i < names.size() && is_same_label(label, names[i])) ? 1 : 0;
  }
  return 4 * found >= 3 * layout.rows.size();
}

// Remarks may follow the cells, or the rows' labels, if the two sides then have the same labels.
MatrixLayout without_text_columns(const MatrixLayout& layout) {
  MatrixLayout narrow = layout;
  const auto holds_text = [&](std::size_t column) {
    return holds_for_most(layout.rows,
                          [&](const SampleRow& row) { return !cell_value(row[column]); });
  };
  if (!layout.has_row_labels && holds_text(layout.first_column + layout.width))
    narrow.text_columns = 1;
  for (; narrow.width > 2 && holds_text(narrow.first_column + narrow.width - 1); --narrow.width)
    ++narrow.text_columns;
  if (narrow.text_columns == 0) return layout;
  narrow.column_labels.resize(narrow.width);
  if (!layout.has_row_labels) narrow.label_column = narrow.first_column + narrow.width;
  narrow.has_row_labels = true;
  return has_same_labels(narrow) ? narrow : layout;
}

MatrixLayout place_cells(const TableSample& table) {
  MatrixLayout layout;
  SampleRows rows = table.rows;
  const auto widens = [&](std::size_t i) {
    return rows[i].fields.size() == rows[i - 1].fields.size() + 1;
  };
  const auto is_triangle = [&] {
    std::size_t i = 1;
    while (i < rows.size() && widens(i)) ++i;
    return rows.size() >= 3 && i == rows.size() && rows[0].cells < rows.back().fields.size();
  };
  // A title, or the size on a line of its own.
  const auto is_title = [&](const SampleRow& row) {
    const std::size_t cells = rows.back().cells;
    // An isolated node's row is its label and empty cells.
    const bool isolated = row.cells == cells && !row[0].empty() && rows.size() <= cells &&
                          !cell_value(rows[1][0]) && cell_value(rows[1][1]);
    if (filled_cells(row) == 1)
      return !is_triangle() && !isolated && (row.cells < cells || !cell_value(row.fields.back()));
    const bool above_header = !cell_value(row.fields.back()) && !cell_value(rows[1].fields.back());
    if (above_header && filled_cells(row) < filled_cells(rows[1]) &&
        cell_value(rows.back().fields.back()))
      return true;
    if (row.cells == 2 && cells > 2 && parse_count(row[0]) == rows.size() - 1) return true;
    return row.cells + 1 < cells && !cell_value(row.fields.back()) && rows[1].cells + 1 >= cells;
  };
  for (; rows.size() > 1 && is_title(rows[0]); rows = rows.subspan(1))
    layout.preamble_end = rows[0].line;
  if (rows.size() < 2 && (rows.empty() || table.is_whole_file)) return layout;

  const std::size_t left = filled_columns(rows).front();
  const SampleRow* header =
      rows.size() > 1 && heads_columns(rows[0], rows.subspan(1), left, table.is_whole_file)
          ? &rows[0]
          : nullptr;
  if (header != nullptr) rows = rows.subspan(1);
  layout.rows = rows;
  layout.label_column = left;
  layout.has_row_labels = labels_rows(header, rows, left);
  const auto has_a_zero = [&](const SampleRow& row) {
    return std::any_of(
        row.fields.begin() + std::min(row.fields.size(), left + (layout.has_row_labels ? 1 : 0)),
        row.fields.end(), [](const std::string& cell) { return parse_number(cell) == 0.0; });
  };
  layout.blank_zeros = table.dialect.delimiter != ' ' && std::ranges::none_of(rows, has_a_zero);
  layout.first_column = layout.has_row_labels                     ? left + 1
                        : layout.blank_zeros && header == nullptr ? 0
                                                                  : left;
  layout.triangular =
      is_triangle() && (header != nullptr || std::ranges::all_of(rows, [](const SampleRow& row) {
                          return cell_value(row.fields.back()) == 0.0;
                        }));
  if (header != nullptr) {
    // R leaves out the corner.
    const bool corner =
        layout.has_row_labels &&
        ((*header)[left].empty() || (layout.triangular ? rows[0][left] != (*header)[left]
                                                       : header->cells + 1 != rows[0].cells));
    layout.preamble_end = header->line;
    layout.column_labels.assign(
        header->fields.begin() + std::min(header->fields.size(), left + (corner ? 1 : 0)),
        header->fields.end());
    layout.width = layout.column_labels.size();
    return without_text_columns(layout);
  }
  std::size_t widest = layout.first_column;
  for (const SampleRow& row : rows)
    widest = std::max(widest, layout.blank_zeros ? row.cells : row.fields.size());
  layout.width = widest - layout.first_column;
  return layout;
}

MatrixCells judge_cells(const TableSample& table, const MatrixLayout& layout) {
  const std::size_t width = layout.width;
  const std::size_t rows = layout.rows.size();
  const std::size_t left = layout.label_column;
  const bool headed = !layout.column_labels.empty();
  const auto is_short = [&](const SampleRow& row) {
    return row.cells < layout.first_column + width;
  };
  if (width < 2 || (!layout.triangular && !(headed && layout.blank_zeros) &&
                    holds_for_most(layout.rows, is_short)))
    return {};
  const Block block(layout);
  if (!block.valid || (layout.has_row_labels && 5 * values_of(layout.rows, left).size() < 3 * rows))
    return {};
  const bool default_names = headed && is_number(layout.column_labels[0]) && width <= 3;
  const bool same_labels = has_same_labels(layout);
  if (same_labels && !default_names) return {.same_labels = true};
  const bool named_rows = layout.has_row_labels && is_mostly_text(layout.rows, left);
  const bool two_sides = named_rows && headed;
  const bool empty_corner = two_sides && layout.rows.data()[-1][left].empty();
  const bool names_ends =
      !find_endpoint_columns(layout.column_labels).empty() && (width == 2 || block.zeros < 0.25);
  const bool names_attributes =
      width < 6 && std::ranges::any_of(layout.column_labels, [&](const std::string& name) {
        return name.size() > 1 && names_link_attribute(name_key(name));
      });
  if (names_attributes && !(two_sides && block.binary && width > 2)) return {};
  if (width == 2) {
    const bool values =
        two_sides && !names_ends && (block.zeros >= 0.25 || (empty_corner && block.fractions));
    return {.binary = two_sides && block.binary,
            .like_values = values && empty_corner,
            .possible = same_labels || (values && block.first_zeros > 0 && block.second_zeros > 0)};
  }
  const bool enough = rows >= 3 || width >= 5 || two_sides || block.patchy_columns >= 2;
  const bool square = (table.is_whole_file ? rows == width : rows < width) &&
                      (rows >= 3 || block.zeros > 0.3 || block.fractions);
  const bool symmetric = square && block.symmetric && rows >= 3;
  // Three weighted links, such as "0 1 5", "1 0 5" and "1 2 0", are one or the other by chance.
  const bool hollow =
      square && block.zero_diagonal && rows >= 3 &&
      (symmetric || width > 3 || (headed && layout.has_row_labels && !default_names));
  const bool patchy =
      block.patchy_columns >= 2 && !layout.triangular && 3 * block.blank_starts >= rows;
  const bool zeros =
      two_sides ? !names_ends && (empty_corner ||
                                  (block.zeros >= 0.15 && (block.first_zeros > 0 || width > 3)))
                : named_rows && block.zeros >= 0.3 && block.first_zeros > 0;
  const bool sparse = !named_rows && block.zeros >= 0.3 &&
                      5 * std::min(block.first_zeros, block.second_zeros) >= rows;
  const bool no_list = block.starts_with_zeros &&
                       (block.zeros > 0.5 ? width > 3 || 3 * block.no_links >= rows
                                          : 3 * block.no_links >= rows && width > (headed ? 3 : 4));
  // Each of these raises a doubt, and two settle it.
  const int hints = (square && width >= 6) + (symmetric && width == 4) +
                    (block.fractions && enough) + (two_sides && !names_ends) +
                    (enough && sparse && (width > 4 || (width == 4 && block.zeros > 0.45))) +
                    same_labels;
  return {
      .like_adjacency = hollow || (square && width >= (symmetric ? 5 : kMatrixWidth)),
      .binary = block.binary && enough,
      .like_values = hints > 1 ||
                     (enough && (patchy || zeros || (sparse && (no_list || width >= 7)) ||
                                 (block.fractions && (block.zeros > 0 || square || empty_corner)))),
      .possible = hints > 0};
}

}  // namespace

bool is_same_label(std::string_view row, std::string_view column) {
  const std::string key = name_key(composed(row));
  const std::string other = name_key(composed(column));
  return row == column ||
         (!key.empty() && (other == key || (column.starts_with('X') && other.substr(1) == key)));
}

MatrixLayout find_matrix_layout(const TableSample& table) {
  MatrixLayout layout = place_cells(table);
  layout.cells = judge_cells(table, layout);
  return layout;
}

}  // namespace kperc
