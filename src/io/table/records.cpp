#include "src/io/table/records.hpp"

#include <algorithm>
#include <functional>
#include <set>

#include "src/io/limits.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::size_t kSampleRows = 2000;
constexpr std::size_t kMaxOpenRecordBytes = std::size_t{1} << 20;

bool starts_attribute_dictionary(std::string_view rest) {
  return (rest.starts_with("{}") || rest.starts_with("{'")) && trim(rest).ends_with('}');
}

bool starts_remark(std::string_view rest) {
  return rest[0] == '#' && (rest.size() == 1 || is_blank(rest[1]));
}

// Of a NetworkX label such as "(0, 1)" at the start of `rest`; 0 if there is none.
std::size_t tuple_length(std::string_view rest) {
  int depth = 0;
  for (std::size_t i = 0; i < std::min<std::size_t>(rest.size(), 256); ++i) {
    depth += rest[i] == '(' ? 1 : rest[i] == ')' ? -1 : 0;
    if (depth == 0) return i > 0 && contains(rest.substr(0, i), ", ") ? i + 1 : 0;
    if (depth < 0) break;
  }
  return 0;
}

// Only if every row starts with one, since labels may.
char quote_of(std::string_view text) {
  int rows = 0;
  for (; rows < 100 && !text.empty(); ++rows) {
    const std::string_view line = take_content_line(text);
    if (line.empty()) break;
    const bool quoted = line[0] == '\'' && std::ranges::count(line, '\'') >= 2;
    if (!quoted) return '"';
  }
  return rows > 0 ? '\'' : '"';
}

// The last row may lack it.
char terminator_of(std::string_view text) {
  const std::string_view first = take_content_line(text);
  const std::string_view second = take_content_line(text);
  // The first row may be a header.
  const std::string_view model = second.empty() || trim(text).empty() ? first : second;
  const bool full_stop = model.size() > 1 && model.find('.') == model.size() - 1 &&
                         !is_letter(model[model.size() - 2]);
  if (!model.ends_with(';') && !model.ends_with(',') && !full_stop) return 0;
  for (int rows = 0; rows < 100; ++rows) {
    const std::string_view line = take_content_line(text);
    if (!line.empty() && !line.ends_with(model.back()) && !trim(text).empty()) return 0;
  }
  return model.back();
}

}  // namespace

bool RecordSplitter::split(std::string_view line) {
  lines_ = 1;
  if (dialect_.terminator != 0 && trim(line).ends_with(dialect_.terminator))
    line = line.substr(0, line.rfind(dialect_.terminator));
  if (split_plain(line) || split_record(line)) return true;
  record_ = line;
  return false;
}

// Most rows of a large file: visible ASCII between single delimiters, and nothing to undo.
bool RecordSplitter::split_plain(std::string_view line) {
  fields_.clear();
  const char* begin = line.data();
  const char* const end = begin + line.size();
  for (const char* at = begin;; ++at) {
    if (at != end && *at != dialect_.delimiter) {
      if (static_cast<signed char>(*at) > ' ') continue;
      if (*at != '\t' || dialect_.delimiter != ' ') return false;
    }
    if (at == begin || *begin == dialect_.quote || *begin == '#' || *begin == '(' ||
        *begin == '{' || fields_.size() == kMaxColumns) {
      return false;
    }
    fields_.emplace_back(begin, at - begin);
    if (at == end) break;
    begin = at + 1;
  }
  if (fields_[0].ends_with('-')) return false;
  cells_ = fields_.size();
  return true;
}

bool RecordSplitter::was_quoted(std::string_view field) const {
  return std::less_equal<>()(unquoted_.data(), field.data()) &&
         std::less<>()(field.data(), unquoted_.data() + unquoted_.size());
}

bool RecordSplitter::add_line(std::string_view line) {
  if (++lines_ > kMaxLinesInRow || record_.size() > kMaxOpenRecordBytes) {
    throw InputFault("a quote is not closed within the limit of {} lines and {} MiB",
                     kMaxLinesInRow, kMaxOpenRecordBytes >> 20);
  }
  record_.append("\n").append(line);
  return line.find(dialect_.quote) != std::string_view::npos && split_record(record_);
}

const std::vector<std::string_view>& RecordSplitter::read(std::string_view line, TextInput& input) {
  const std::uint64_t first_line = input.line();
  try {
    for (bool closed = split(line); !closed; closed = add_line(line)) {
      if (!input.next_line(line)) throw InputFault("a quote is never closed");
    }
  } catch (const InputFault& fault) {
    input.fail_at(first_line, fault.what());
  }
  return fields_;
}

bool RecordSplitter::ends_field(char c) const {
  return c == dialect_.delimiter || (c == '\t' && dialect_.delimiter == ' ');
}

void RecordSplitter::skip_padding(std::string_view& rest) const {
  while (!rest.empty() && is_blank(rest[0]) && (dialect_.delimiter != '\t' || rest[0] == ' '))
    rest.remove_prefix(1);
}

bool RecordSplitter::split_record(std::string_view rest) {
  fields_.clear();
  // Fields point into it, so it must not move.
  unquoted_.clear();
  unquoted_.reserve(rest.size());
  const bool ends_empty = dialect_.delimiter != ' ' && rest.ends_with(dialect_.delimiter);
  for (skip_padding(rest); !rest.empty(); skip_padding(rest)) {
    if (fields_.size() >= 2 && starts_attribute_dictionary(rest)) break;
    if (!fields_.empty() && dialect_.delimiter == ' ' && starts_remark(rest)) break;
    if (fields_.size() == kMaxColumns)
      throw InputFault("the row has more than the limit of {} columns", kMaxColumns);
    Quoted quoted = Quoted::kMalformed;
    if (rest[0] == dialect_.quote) {
      quoted = take_quoted(rest, false);
      if (quoted == Quoted::kOpen) return false;
      // R's write.table escapes quotes with a backslash.
      if (quoted == Quoted::kMalformed) quoted = take_quoted(rest, true);
      if (quoted != Quoted::kClosed && lines_ > 1) throw InputFault("a quote is never closed");
    }
    if (quoted != Quoted::kClosed) take_plain(rest);
    if (!rest.empty()) rest.remove_prefix(1);
  }
  cells_ = fields_.size() + (ends_empty ? 1 : 0);
  // A rule, or a row of units, below a header.
  const auto is_dashes = [](std::string_view field) {
    return field.find_first_not_of('-') == field.npos;
  };
  if (cells_ > 1 && dialect_.delimiter != ' ' && unquoted_.empty() &&
      std::ranges::all_of(fields_, is_dashes))
    fields_.clear();
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
  return true;
}

RecordSplitter::Quoted RecordSplitter::take_quoted(std::string_view& rest, bool backslash_escapes) {
  const char quote = dialect_.quote;
  const std::size_t begin = unquoted_.size();
  std::size_t i = 1;
  for (; i < rest.size(); ++i) {
    const bool escaped = rest[i] == (backslash_escapes ? '\\' : quote) && i + 1 < rest.size() &&
                         rest[i + 1] == quote;
    if (!escaped && rest[i] == quote) break;
    unquoted_ += rest[i += escaped ? 1 : 0];
  }
  Quoted outcome = Quoted::kOpen;
  if (i < rest.size()) {
    std::string_view after = rest.substr(i + 1);
    if (dialect_.delimiter != ' ') skip_padding(after);
    if (after.empty() || ends_field(after[0])) {
      fields_.push_back(std::string_view(unquoted_).substr(begin));
      rest = after;
      return Quoted::kClosed;
    }
    outcome = Quoted::kMalformed;
  }
  unquoted_.resize(begin);
  return outcome;
}

void RecordSplitter::take_plain(std::string_view& rest) {
  std::size_t length = dialect_.delimiter == ' ' ? tuple_length(rest) : 0;
  while (length < rest.size() && !ends_field(rest[length])) ++length;
  const std::string_view field = trim(rest.substr(0, length));
  if (!field.empty() || dialect_.delimiter != ' ') fields_.push_back(field);
  rest.remove_prefix(length);
}

std::optional<char> declared_delimiter(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  if (line.size() < 5 || lower_case(line.substr(0, 4)) != "sep=") return std::nullopt;
  const char delimiter = line[4];
  const bool alone = line.find_first_not_of(std::string{delimiter, '"', ' '}, 5) == line.npos;
  if (!alone || delimiter == '"' || (delimiter & 0x80) != 0) return std::nullopt;
  return delimiter;
}

bool looks_like_tag(std::string_view field) {
  return field.size() > 1 && is_comment_mark(field[0]) &&
         std::string_view(" \t#%-=*!,;").find(field[1]) == std::string_view::npos;
}

bool is_quoted_comment(const std::vector<std::string_view>& fields) {
  return fields.size() == 1 && is_comment_mark(fields[0][0]) && contains(fields[0], " ");
}

TableSample sample_table(const TextSample& text, Dialect dialect) {
  TableSample sample{dialect};
  RecordSplitter splitter(dialect);
  const auto& fields = splitter.fields();
  std::string_view rest = text.text;
  std::uint64_t number = 0;
  // A line that starts with one of these is no comment.
  std::set<std::string, std::less<>> tags;
  try {
    while (!rest.empty() && sample.rows.size() < kSampleRows) {
      const std::string_view line = take_line(rest);
      const std::string_view bare = trim(line);
      const std::uint64_t first_line = ++number;
      if (bare.empty() || (sample.rows.empty() && declared_delimiter(line))) continue;
      if (is_comment_mark(bare[0]) && !starts_with_cell_error(bare)) {
        const bool is_row = looks_like_tag(bare) && splitter.split(line) && fields.size() > 1 &&
                            (looks_like_tag(fields[1]) || tags.contains(fields[0]));
        if (!is_row) {
          if (sample.rows.empty() && splitter.split(bare.substr(1)))
            sample.comments.push_back({first_line, {fields.begin(), fields.end()}});
          continue;
        }
      }
      bool closed = splitter.split(line);
      for (; !closed && !rest.empty(); ++number) closed = splitter.add_line(take_line(rest));
      if (closed && !fields.empty() && !is_quoted_comment(fields)) {
        sample.rows.push_back(
            {first_line, {fields.begin(), fields.end()}, bare[0] == '"', splitter.cells()});
        for (const std::string_view field : fields) {
          if (looks_like_tag(field)) tags.emplace(field);
        }
      }
    }
  } catch (const InputFault&) {
    // The dialect may be the wrong one. If it is right, the reader meets the fault in its turn.
    return sample;
  }
  sample.is_whole_file = text.is_whole_file && rest.empty();
  return sample;
}

std::vector<TableSample> sample_dialects(const TextSample& text) {
  const char quote = quote_of(text.text);
  std::string_view rest = text.text;
  if (text.delimiter != 0) return {sample_table(text, {text.delimiter, quote})};
  if (const auto declared = declared_delimiter(take_line(rest)))
    return {sample_table(text, {*declared, quote})};
  const char terminator = terminator_of(text.text);
  std::vector<TableSample> samples;
  for (const char delimiter : {'\t', ';', ',', '|', ' '}) {
    if (delimiter == ' ' || text.text.find(delimiter) != std::string_view::npos) {
      samples.push_back(
          sample_table(text, {delimiter, quote, terminator == delimiter ? '\0' : terminator}));
    }
  }
  return samples;
}

}  // namespace kperc
