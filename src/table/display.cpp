#include "src/table/display.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "src/io/text.hpp"

namespace kperc {
namespace {

bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

// The bytes in the first character, or zero if it is a control character or not UTF-8.
std::size_t visible_length(std::string_view text) {
  const int lead = text[0] & 0xFF;
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  int code = lead & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!continues_character(byte)) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  const int least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0xA0;
  const bool reserved = (code >= 0xD800 && code <= 0xDFFF) || (code & 0xFFFE) == 0xFFFE;
  return code >= least && code <= 0x10FFFF && !reserved ? length : 0;
}

}  // namespace

std::string printable(std::string_view text, bool keep_lines) {
  std::string shown;
  while (!text.empty()) {
    const std::size_t length = keep_lines && text[0] == '\n' ? 1 : visible_length(text);
    shown += length == 0 ? "?" : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown;
}

std::size_t display_width(std::string_view text) {
  return text.size() - std::count_if(text.begin(), text.end(), continues_character);
}

std::string short_number(double value) {
  std::string exact = fmt::format("{}", value);
  return value == std::floor(value) || exact == fmt::format("{:.5g}", value)
             ? exact
             : fmt::format("{:.4g}", value);
}

std::string extension_of(const std::string& path) {
  return lower_case(std::filesystem::path(path).extension().string());
}

}  // namespace kperc
