#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kperc/observer.hpp"
#include "src/io/limits.hpp"
#include "src/io/read_options.hpp"
#include "src/io/stream/byte_source.hpp"
#include "src/io/stream/encoding.hpp"
#include "src/io/stream/unpack.hpp"

namespace kperc {

// The start of a text, from which its format and layout are judged.
struct TextSample {
  // Ends with a whole line, unless the first line alone is longer than a sample.
  std::string_view text;
  bool is_whole_file = false;
  // By --delimiter.
  char delimiter = 0;
};

// What `info --explain` shows of the way in which a file was read.
struct ReadingLog {
  struct Skipped {
    // A string literal, such as "comment".
    std::string_view kind;
    std::uint64_t count = 0;
    std::vector<std::uint64_t> first_lines;
  };

  void skip(std::string_view kind, std::uint64_t line) {
    auto found =
        std::ranges::find_if(skipped, [&](const Skipped& other) { return other.kind == kind; });
    if (found == skipped.end()) found = skipped.insert(found, {kind});
    if (++found->count <= 5) found->first_lines.push_back(line);
  }

  std::vector<Skipped> skipped;
  // The clues that chose the format and the columns.
  std::vector<std::string> clues;
};

// A file as clean UTF-8 text, however it was compressed and encoded, and the place reached in it.
// Every view that it returns lasts until the next call that reads.
class TextInput {
 public:
  // "-" is standard input.
  TextInput(const std::string& path, const Observer& observer, ReadOptions options = {});
  TextInput(std::string name, std::unique_ptr<ByteSource> source, const Observer& observer = {},
            ReadOptions options = {});

  // The same file from its start; nothing for a long pipe.
  [[nodiscard]] std::optional<TextInput> again(ReadOptions options) const;

  [[nodiscard]] const ReadOptions& options() const { return options_; }

  [[nodiscard]] const std::string& name() const { return name_; }
  // Of the file or the archive's member, in lower case and looking past that of its compression.
  [[nodiscard]] std::string extension() const;
  // Such as "gzip" and "UTF-16"; complete once all is read.
  [[nodiscard]] std::vector<std::string> encodings() const;

  // Only before anything is read.
  [[nodiscard]] TextSample sample() const;

  bool next_line(std::string_view& line) {
    const std::size_t end = std::string_view(text_).find('\n', position_);
    if (end == std::string_view::npos) return next_line_after_refill(line);
    line = {text_.data() + position_, end - position_};
    position_ += line.size() + 1;
    ++line_;
    return true;
  }

  // For a reader that finds the ends of lines itself: the text at hand, and how far it came.
  [[nodiscard]] std::string_view unread() const {
    return std::string_view(text_).substr(position_);
  }
  void pass_lines(std::uint64_t lines, std::string_view rest) {
    position_ = text_.size() - rest.size();
    line_ += lines;
  }
  // The next line that is neither blank nor a comment, trimmed.
  bool next_content_line(std::string_view& line);

  // For formats without lines; empty at the end. The caller keeps `set_line` up to date.
  std::string_view next_block();

  // The number of the last line read, from 1.
  [[nodiscard]] std::uint64_t line() const { return line_; }
  void set_line(std::uint64_t line) { line_ = line; }

  // Readers report each node and link, which lets a compressed file expand further.
  void count_yield(std::uint64_t links = 1) { file_.budget->allowed += links * kExpansionPerLink; }

  ReadingLog& log() { return log_; }
  // Logs the last line read.
  void skip_line(std::string_view kind) { log_.skip(kind, line_); }

  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_, cause); }
  [[noreturn]] void fail_at(std::uint64_t line, std::string_view cause) const {
    throw Error(located(line, cause));
  }
  template <typename... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> cause, Args&&... args) const
      requires(sizeof...(Args) > 0) {
    fail(fmt::format(cause, std::forward<Args>(args)...));
  }
  template <typename... Args>
  [[noreturn]] void fail_at(std::uint64_t line, fmt::format_string<Args...> cause,
                            Args&&... args) const requires(sizeof...(Args) > 0) {
    fail_at(line, fmt::format(cause, std::forward<Args>(args)...));
  }
  [[nodiscard]] std::string located(std::uint64_t line, std::string_view cause) const;

  // Runs `read`, and gives any `InputFault` the place reached.
  template <typename Read>
  auto locating_faults(Read read) const {
    try {
      return read();
    } catch (const InputFault& fault) {
      fail(fault.what());
    }
  }

 private:
  void choose_delimiter();
  void blank_skipped_lines(std::size_t from);
  bool refill();
  bool next_line_after_refill(std::string_view& line);

  std::string name_;
  ReadOptions options_;
  Observer observer_;
  char delimiter_ = 0;
  Unpacked file_;
  ReadingLog log_;
  // Those not yet reached, in falling order, and the line to which `text_` extends.
  std::vector<std::uint64_t> lines_to_skip_;
  std::uint64_t last_line_ = 1;
  TextCleaner cleaner_;
  std::string text_;
  std::size_t position_ = 0;
  std::uint64_t line_ = 0;
  bool ended_ = false;
};

}  // namespace kperc
