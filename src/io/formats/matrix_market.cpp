// Matrix Market, as coordinates or as an array. A rectangular matrix is bipartite.
#include <array>

#include "src/io/formats/format.hpp"

namespace kperc {
namespace {

// In lower case; empty if the text has none. Network Repository writes it with one "%".
std::string matrix_banner(std::string_view text) {
  while (!text.empty()) {
    std::string_view line = trim(take_line(text));
    if (line.empty()) continue;
    if (line[0] != '%') break;
    line.remove_prefix(std::min(line.find_first_not_of("% "), line.size()));
    std::string banner = lower_case(line.substr(0, 200));
    if (banner.starts_with("matrixmarket")) return banner;
  }
  return {};
}

struct MatrixSize {
  std::uint64_t rows;
  std::uint64_t columns;
  std::uint64_t entries;
};

std::optional<MatrixSize> parse_matrix_size(std::string_view line) {
  std::array<std::uint64_t, 3> counts{};
  for (std::uint64_t& count : counts) {
    const auto parsed = parse_count(take_word(line));
    if (!parsed) return std::nullopt;
    count = *parsed;
  }
  if (!trim(line).empty()) return std::nullopt;
  return MatrixSize{counts[0], counts[1], counts[2]};
}

// Whether the text's lines are entries that fit in a matrix of this size.
bool holds_entries(const MatrixSize& size, std::string_view text) {
  std::uint64_t entries = 0;
  for (std::string_view line; !(line = take_content_line(text)).empty(); ++entries) {
    if (parse_count(take_word(line)) > size.rows || parse_count(take_word(line)) > size.columns)
      return false;
  }
  return size.rows == size.columns || entries <= size.entries;
}

// Some collections have made a comment of the size line, and some put the entries first in it.
std::optional<MatrixSize> commented_size(const TextSample& sample) {
  std::optional<MatrixSize> size;
  std::string_view rest = sample.text;
  std::string_view line;
  while (!rest.empty() && ((line = trim(take_line(rest))).empty() || is_comment_mark(line[0]))) {
    if (line.empty()) continue;
    if (const auto found =
            parse_matrix_size(line.substr(std::min(line.find_first_not_of("%#"), line.size()))))
      size = found;
  }
  if (!size) return std::nullopt;
  std::uint64_t lines = 1;
  for (std::string_view text = rest; !take_content_line(text).empty();) ++lines;
  if (const auto stated = parse_matrix_size(line)) {
    const bool complete =
        sample.is_whole_file ? stated->entries + 1 == lines : stated->entries >= lines;
    if (holds_entries(*stated, rest) && (complete || stated->entries == size->entries))
      return std::nullopt;
  }
  const bool entries_first = size->columns == size->entries && size->rows != size->columns &&
                             (!sample.is_whole_file || size->rows == lines);
  if (entries_first) size = {size->columns, size->columns, size->rows};
  return holds_entries(*size, sample.text) ? size : std::nullopt;
}

RawNetwork network_of_size(const MatrixSize& size) {
  require_network_fits(std::max(size.rows, size.columns), size.entries);
  const std::uint64_t nodes = size.rows == size.columns ? size.rows : size.rows + size.columns;
  require_network_fits(nodes, size.entries);
  return {Labels(static_cast<NodeId>(nodes), 1), {}, "Matrix Market"};
}

void add_entry(RawNetwork& network, const MatrixSize& size, std::uint64_t row,
               std::uint64_t column) {
  const std::uint64_t first_column = size.rows == size.columns ? 0 : size.rows;
  append_checked(network.links,
                 Link{static_cast<NodeId>(row), static_cast<NodeId>(first_column + column)});
}

RawNetwork read_coordinates(TextInput& input, const MatrixSize& size) {
  RawNetwork network = network_of_size(size);
  std::uint64_t values = 0;
  bool has_value = false;
  for (std::string_view line; input.next_content_line(line); input.count_yield()) {
    const std::uint64_t row = take_node_number(line, size.rows, "row");
    add_entry(network, size, row, take_node_number(line, size.columns, "column"));
    has_value = !line.empty();
    if (has_value) network.describe_link(input.options(), "weight", take_word(line));
    values += has_value ? 1 : 0;
  }
  if (!has_value && values > 0 && values + 1 == network.links.size())
    input.fail("the last entry lacks its value: the file is truncated");
  if (network.links.size() < size.entries) {
    input.fail("the file ends after {} of the {} entries that its header promises: it is truncated",
               network.links.size(), size.entries);
  }
  if (network.links.size() > size.entries) {
    network.remarks.push_back(fmt::format("the header says {} entries but the file has {}",
                                          size.entries, network.links.size()));
  }
  return network;
}

// Column by column; a symmetric array starts each at the diagonal, and a skew one below it.
RawNetwork read_array(TextInput& input, const MatrixSize& size, std::string_view banner) {
  RawNetwork network = network_of_size(size);
  network.format += " array";
  network.expect_cells(input.options());
  const bool half = contains(banner, "symmetric") || contains(banner, "hermitian");
  if (half && size.rows != size.columns) input.fail("a symmetric array must be square");
  const std::uint64_t below = contains(banner, "skew") ? 1 : 0;
  const int parts = contains(banner, "complex") ? 2 : 1;
  std::uint64_t column = 0;
  std::uint64_t row = below;
  const auto complete = [&] { return column == size.columns || row >= size.rows; };
  for (std::string_view line; input.next_content_line(line);) {
    while (!line.empty()) {
      if (complete()) input.fail("the array has more values than its size line allows");
      bool linked = false;
      for (int part = 0; part < parts; ++part) {
        const std::string_view word = take_word(line);
        const auto value = word.empty() ? std::nullopt : cell_value(word);
        if (!value) input.fail("expected a number in the array, not " + excerpt(word));
        linked = linked || input.options().takes_cell(*value);
      }
      if (linked) {
        add_entry(network, size, row, column);
        input.count_yield(1 + 32 * size.rows / kExpansionPerLink);
      }
      if (++row < size.rows) continue;
      ++column;
      row = half ? column + below : 0;
    }
  }
  if (!complete())
    input.fail("the array ends in column {} of {}: it is truncated", column + 1, size.columns);
  return network;
}

}  // namespace

bool has_matrix_market_size(const Evidence& evidence) {
  std::string_view rest = evidence.text.text;
  const auto size = parse_matrix_size(take_content_line(rest));
  return !matrix_banner(evidence.text.text).empty() ||
         (is_one_of(evidence.extension, "mtx mm") &&
          ((size && holds_entries(*size, rest)) || commented_size(evidence.text)));
}

RawNetwork parse_matrix_market(TextInput& input, const Evidence& evidence) {
  const std::string banner = matrix_banner(evidence.text.text);
  if (contains(banner, " vector")) input.fail("this is a Matrix Market vector, not a matrix");
  const bool array = contains(banner, " array");
  std::optional<MatrixSize> size = array ? std::nullopt : commented_size(evidence.text);
  if (!size) {
    std::string_view line;
    if (!input.next_content_line(line))
      input.fail("the file ends before its size line: it is truncated");
    size = parse_matrix_size(std::string(line) + (array ? " 0" : ""));
    if (!size) {
      input.fail("expected the size line \"rows columns{}\", not {}", array ? "" : " entries",
                 excerpt(line));
    }
    input.skip_line("size");
  }
  RawNetwork network = array ? read_array(input, *size, banner) : read_coordinates(input, *size);
  network.undirected = contains(banner, "symmetric") || contains(banner, "hermitian");
  if (size->rows != size->columns) label_two_modes(network, static_cast<NodeId>(size->rows));
  return network;
}

}  // namespace kperc
