#pragma once

#include <string>
#include <string_view>

#include "src/io/stream/text_input.hpp"

namespace kperc {

// GML as brackets, quoted strings and bare words. It keeps the input's line number up to date.
class GmlTokens {
 public:
  enum class Kind { kOpen, kClose, kString, kWord, kEnd };

  explicit GmlTokens(TextInput& input) : input_(input) { input_.set_line(1); }

  Kind next();
  // Of the last string or word.
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  bool has_more();
  char take();
  void keep(char c);
  void read_string();

  TextInput& input_;
  std::string_view block_;
  std::string text_;
  bool after_line_end_ = false;
};

}  // namespace kperc
