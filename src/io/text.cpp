#include "src/io/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace kperc {

std::string_view trim(std::string_view text) {
  const auto visible = [](char c) { return c > ' ' && c < '\x7f'; };
  while (!text.empty() && !(visible(text.front()) && visible(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view space :
         {" ", "\t", "\r", "\n", "\f", "\v", "\xc2\xa0", "\xef\xbb\xbf"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view take_content_line(std::string_view& text) {
  while (!text.empty()) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && !is_comment_mark(line[0])) return line;
  }
  return {};
}

std::string format_extension(std::string_view path) {
  path.remove_prefix(path.rfind('/') + 1);
  for (std::size_t dot = 0; (dot = path.rfind('.')) != std::string_view::npos;) {
    std::string extension = lower_case(path.substr(dot + 1));
    if (!is_one_of(extension, "gz zst zstd")) return extension;
    path = path.substr(0, dot);
  }
  return {};
}

bool is_one_of(std::string_view word, std::string_view words) {
  while (!words.empty()) {
    if (take_word(words) == word) return true;
  }
  return false;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  // Never cut inside a character.
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  for (char& c : shown) {
    if (static_cast<unsigned char>(c) < ' ') c = ' ';
  }
  return fmt::format("\"{}{}\"", shown, length < text.size() ? "..." : "");
}

std::string count_of(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace kperc
