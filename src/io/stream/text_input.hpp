#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "kperc/observer.hpp"
#include "src/io/limits.hpp"
#include "src/io/stream/byte_source.hpp"
#include "src/io/stream/encoding.hpp"

namespace kperc {

// The start of a text, from which its format and layout are judged.
struct TextSample {
  // Ends with a whole line, unless the first line alone is longer than a sample.
  std::string_view text;
  bool is_whole_file = false;
};

// A file as clean UTF-8 text, however it was compressed and encoded, and the place reached in it.
// Every view that it returns lasts until the next call that reads.
class TextInput {
 public:
  // "-" is standard input.
  TextInput(const std::string& path, const Observer& observer);
  TextInput(std::string name, std::unique_ptr<ByteSource> source, Observer observer = {});

  [[nodiscard]] const std::string& name() const { return name_; }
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

  // For formats without lines; empty at the end. The caller keeps `set_line` up to date.
  std::string_view next_block();

  // The number of the last line read, from 1.
  [[nodiscard]] std::uint64_t line() const { return line_; }
  void set_line(std::uint64_t line) { line_ = line; }

  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_, cause); }
  [[noreturn]] void fail_at(std::uint64_t line, std::string_view cause) const;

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
  void unwrap();
  bool refill();
  bool next_line_after_refill(std::string_view& line);

  std::string name_;
  std::unique_ptr<ByteSource> source_;
  Observer observer_;
  std::vector<std::string> encodings_;
  TextCleaner cleaner_;
  std::string text_;
  std::size_t position_ = 0;
  std::uint64_t line_ = 0;
  bool ended_ = false;
};

}  // namespace kperc
