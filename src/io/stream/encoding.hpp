#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "src/io/stream/byte_source.hpp"

namespace kperc {

void append_utf8(std::string& text, char32_t code_point);

// Valid UTF-8 without control characters other than tabs and line feeds.
bool is_clean_text(std::string_view text);

// If `source` is UTF-16 or UTF-32, replaces it by UTF-8 and returns the encoding's name.
std::string_view remove_wide_encoding(std::unique_ptr<ByteSource>& source);

// Makes clean text of bytes: every line end becomes a line feed, byte-order marks go, and a byte
// that is not part of a UTF-8 character is read as Windows-1252, which includes Latin-1. A label
// is therefore decoded alike wherever it stands.
class TextCleaner {
 public:
  // An empty block ends the input. Binary data throws `InputFault`, after the text before it.
  void append(std::string_view block, std::string& text);

  [[nodiscard]] bool saw_latin1() const { return saw_latin1_; }

  // A delimiter that is no visible ASCII character, and becomes a tab.
  std::string for_tab;

 private:
  // Returns the bytes it took of the special character that starts `bytes`; 0 if it needs more.
  std::size_t append_special(std::string_view bytes, bool last, std::string& text);

  std::string undecided_;
  bool saw_latin1_ = false;
};

}  // namespace kperc
