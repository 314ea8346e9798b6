#include "src/io/syntax/gml_tokens.hpp"

#include <fmt/format.h>

#include <utility>

#include "src/io/text.hpp"

namespace kperc {

bool GmlTokens::has_more() {
  if (block_.empty()) block_ = input_.next_block();
  return !block_.empty();
}

char GmlTokens::take() {
  const char c = block_[0];
  block_.remove_prefix(1);
  if (std::exchange(after_line_end_, c == '\n')) input_.set_line(input_.line() + 1);
  return c;
}

void GmlTokens::keep(char c) {
  if (text_.size() == kMaxLineBytes) {
    input_.fail(fmt::format("a value is longer than the limit of {} MiB", kMaxLineBytes >> 20));
  }
  text_ += c;
}

void GmlTokens::read_string() {
  const std::uint64_t first_line = input_.line();
  for (;;) {
    if (!has_more()) input_.fail_at(first_line, "a quote is never closed: the file is truncated");
    const char c = take();
    if (c != '"') {
      keep(c);
      continue;
    }
    // The standard has no escapes, but some writers use a backslash; "C:\" still ends its line.
    const bool escaped = text_.ends_with('\\') && has_more() && block_[0] != '\n';
    if (!escaped) return;
    text_.back() = '"';
  }
}

GmlTokens::Kind GmlTokens::next() {
  text_.clear();
  while (has_more()) {
    const char c = take();
    if (c == '[') return Kind::kOpen;
    if (c == ']') return Kind::kClose;
    if (c == '"') {
      read_string();
      return Kind::kString;
    }
    if (c == '#') {
      while (has_more() && take() != '\n') {
      }
    } else if (!is_blank(c) && c != '\n') {
      text_ = c;
      const auto in_word = [](char next) {
        return !is_blank(next) && next != '\n' && next != '[' && next != ']' && next != '"';
      };
      while (has_more() && in_word(block_[0])) keep(take());
      return Kind::kWord;
    }
  }
  return Kind::kEnd;
}

}  // namespace kperc
