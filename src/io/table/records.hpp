// Splits the lines of a table into fields, and asks questions of its first rows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "src/io/stream/text_input.hpp"

namespace kperc {

struct Dialect {
  // A space stands for any run of spaces and tabs.
  char delimiter = ' ';
  char quote = '"';
  // A mark that ends every row, as in "1 2;".
  char terminator = 0;
};

// Fields come without padding and quotes, and a record without its trailing empty fields, a
// NetworkX attribute dictionary or, among words, a " # remark". They last until the next call, and
// as long as the line.
class RecordSplitter {
 public:
  explicit RecordSplitter(Dialect dialect) : dialect_(dialect) {}

  // Both return false while a quoted field is open; `add_line` then takes the next line.
  bool split(std::string_view line);
  bool add_line(std::string_view line);

  // Splits `line`, the last one read, and reads on to the end of its record.
  const std::vector<std::string_view>& read(std::string_view line, TextInput& input);

  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  // How many fields there are with the empty ones at the end.
  [[nodiscard]] std::size_t cells() const { return cells_; }
  [[nodiscard]] bool was_quoted(std::string_view field) const;
  [[nodiscard]] bool is_one_line() const { return lines_ == 1; }

 private:
  enum class Quoted { kClosed, kOpen, kMalformed };

  bool split_plain(std::string_view line);
  bool split_record(std::string_view rest);
  Quoted take_quoted(std::string_view& rest, bool backslash_escapes);
  void take_plain(std::string_view& rest);
  [[nodiscard]] bool ends_field(char c) const;
  void skip_padding(std::string_view& rest) const;

  Dialect dialect_;
  std::vector<std::string_view> fields_;
  std::string unquoted_;
  std::string record_;
  std::size_t lines_ = 0;
  std::size_t cells_ = 0;
};

struct SampleRow {
  std::uint64_t line = 0;
  // A comment's fields come without its mark.
  std::vector<std::string> fields;
  bool starts_quoted = false;
  std::size_t cells = 0;

  [[nodiscard]] std::string_view operator[](std::size_t column) const {
    return column < fields.size() ? std::string_view(fields[column]) : std::string_view();
  }
};

// The first rows of a table that are not empty, and its comments before the first of them.
struct TableSample {
  Dialect dialect;
  std::vector<SampleRow> rows;
  std::vector<SampleRow> comments;
  bool is_whole_file = false;
};

TableSample sample_table(const TextSample& text, Dialect dialect);

// The delimiter that a line such as "sep=;" declares.
std::optional<char> declared_delimiter(std::string_view line);

// One sample for each dialect that the text may have, the likeliest first.
std::vector<TableSample> sample_dialects(const TextSample& text);

// Whether a field starts like "#tag", which may be a label as well as a comment.
bool looks_like_tag(std::string_view field);

// A spreadsheet puts quotes round a comment that holds its delimiter.
bool is_quoted_comment(const std::vector<std::string_view>& fields);

using SampleRows = std::span<const SampleRow>;
using ColumnValues = std::unordered_set<std::string_view>;

// The later half, which no title or header reaches.
inline SampleRows typical_rows(SampleRows rows) {
  return rows.last(rows.size() < 2 ? rows.size() : rows.size() / 2);
}

template <typename Test>
bool holds_for_most(SampleRows rows, Test test) {
  return 2 * static_cast<std::size_t>(std::ranges::count_if(rows, test)) > rows.size();
}

// An integer in any spelling.
bool is_integer_id(std::string_view field);

// The commonest number of fields.
std::size_t usual_width(SampleRows rows);
// Those that are not empty throughout.
std::vector<std::size_t> filled_columns(SampleRows rows);
std::size_t filled_cells(const SampleRow& row);

ColumnValues values_of(SampleRows rows, std::size_t column);
bool is_mostly_integers(SampleRows rows, std::size_t column);
bool is_mostly_text(SampleRows rows, std::size_t column);
bool is_numeric_column(SampleRows rows, std::size_t column);
// Integers that never repeat, as in the index of a table that may have been filtered or sorted.
bool could_be_row_index(SampleRows rows, std::size_t column);
// Whether the column runs 0, 1, 2 and so on, or 1, 2, 3.
bool counts_rows(SampleRows rows, std::size_t column);

// The same along a row from column `first` on; R's "V1", "V2" count too.
bool numbers_its_columns(const SampleRow& row, std::size_t first);

// "1 "source", 2 "target"", for a message.
std::string list_columns(const std::vector<std::string>& names);

}  // namespace kperc
