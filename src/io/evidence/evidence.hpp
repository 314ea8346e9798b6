// What the start of a file shows: its comments, header, cells and columns.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/io/evidence/column_profile.hpp"
#include "src/io/numbers.hpp"
#include "src/io/stream/text_input.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/table/records.hpp"
#include "src/io/text.hpp"

namespace kperc {

// The lines that mark an edge list written by `write_graph`. Stored files depend on them.
inline constexpr std::string_view kOwnBanner = "# kperc edge list version ";
inline constexpr std::uint64_t kOwnVersion = 1;
inline constexpr std::string_view kIsolatedMark = "#isolated";
inline constexpr std::string_view kLayerMark = "#layer";

struct EdgeComments {
  // Written by `write_graph`: its labels are exact, and its header gives its delimiter.
  bool own = false;
  std::optional<Dialect> own_dialect;
  std::uint64_t own_header_line = 0;

  bool own_layers = false;
  bool undirected = false;
  bool konect = false;
  bool bipartite = false;
  std::optional<std::uint64_t> nodes;
  std::optional<std::uint64_t> links;
};

EdgeComments read_edge_comments(const TextInput& input);

// The sample in the dialect that best makes links of the text.
TableSample sample_edge_table(const TextSample& text);

// Everything points into the sample.
struct TableParts {
  SampleRows titles;
  // May be one of the sample's comments.
  const SampleRow* header = nullptr;
  SampleRows body;
};

// A header that names the two ends of a link in a known way, such as "source" and "target".
std::optional<TableParts> find_known_header(const TableSample& sample);

// The header of the table of nodes that Gephi and Netzschleuder export beside the links, or null.
const SampleRow* find_node_table_header(const TableSample& sample);

// A header that holds each of these names.
std::optional<TableParts> find_header_with(const TableSample& sample,
                                           const std::vector<std::string>& names);

// A known header, or else whatever leading rows differ in kind from the rest.
TableParts split_table(const TableSample& sample);

// Exactly if possible, else in any case and punctuation.
std::optional<std::size_t> find_column(const std::vector<std::string>& header,
                                       std::string_view name);

// What the sampled cells show, for the table of clues.
struct MatrixCells {
  bool same_labels = false;
  bool like_adjacency = false;
  bool binary = false;
  bool like_values = false;
  bool possible = false;
};

// Where the cells of a table would be if it were a matrix.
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

// A label of several words fills as many columns.
struct EndColumn {
  std::size_t first = 0;
  std::size_t words = 1;

  friend bool operator==(const EndColumn&, const EndColumn&) = default;
};

struct Ends {
  EndColumn source{0};
  EndColumn target{1};

  [[nodiscard]] std::size_t width() const {
    return std::max(source.first + source.words, target.first + target.words);
  }
  friend bool operator==(const Ends&, const Ends&) = default;
};

// The ends that --columns names, and any columns of layers. Throws `UsageError`.
std::vector<std::string> asked_columns(const std::string& option);

struct EndsChoice {
  Ends ends;
  std::string reason;
  // One column, or one for each end.
  std::vector<std::size_t> layers;
};

// Which columns of a table hold the two ends of a link.
class LinkEnds {
 public:
  // With `ends_lead`, the file's format puts them first.
  LinkEnds(Dialect dialect, const TableParts& parts, const ReadOptions& options, bool ends_lead);

  // The names of the columns, with an empty one for an index that the header leaves out.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  // "1 "source", 2 "target"", for a message.
  [[nodiscard]] std::string listed() const;

  // The ends to read with: those that the sample settles, or else the customary ones.
  [[nodiscard]] Ends leading() const { return leading_.ends; }
  [[nodiscard]] const std::vector<std::size_t>& layer_columns() const { return leading_.layers; }
  // For --min-weight. Throws `UsageError`.
  [[nodiscard]] std::size_t weight_column(const std::string& file) const;
  // The columns that are neither ends nor layers, and hold numbers.
  [[nodiscard]] std::vector<std::size_t> value_columns() const;
  // 2 for rows such as "Ann Lee Bob Ray"; 1 if labels seem to be single words.
  [[nodiscard]] std::size_t words_in_a_name(const TableProfile& profile) const;
  // Throws `UsageError` if --columns names a column that the file lacks.
  void check_asked(const std::string& file) const;

  // To be filled with every row. It has no columns if rows cannot change the verdict.
  [[nodiscard]] TableProfile empty_profile() const { return TableProfile(watched_); }
  [[nodiscard]] const TableProfile& sample_profile() const { return sample_profile_; }
  // Throws `Doubt` unless the rows bear the leading ends out.
  void check(const TableProfile& profile, TextInput& input, std::uint64_t line) const;

 private:
  void name_unnamed_index();
  void choose_watched_columns();
  [[nodiscard]] std::optional<EndColumn> resolve(const std::string& column) const;
  // Several are a doubt, with the customary one last.
  [[nodiscard]] std::vector<EndsChoice> choices(const TableProfile& profile) const;
  [[nodiscard]] std::vector<EndsChoice> by_names() const;
  [[nodiscard]] std::vector<EndsChoice> by_content(const TableProfile& profile) const;
  void find_layers();

  Dialect dialect_;
  SampleRows body_;
  std::vector<std::string> header_;
  const ReadOptions& options_;
  std::vector<std::string> asked_;
  bool may_lack_index_name_ = false;
  Ends customary_;
  std::vector<std::size_t> watched_;
  TableProfile sample_profile_;
  EndsChoice leading_;
};

// All of it, gathered once.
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
