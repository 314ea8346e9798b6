#include "src/io/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>

#include "src/io/stream/encoding.hpp"

namespace kperc {
namespace {

utf8proc_int32_t ordinary_character(utf8proc_int32_t character, void* /*data*/) {
  if (character == 0xa0 || character == 0x202f || character == 0x3000) return ' ';
  return character >= 0xff01 && character <= 0xff5e ? character - 0xff01 + '!' : character;
}

std::string in_normal_form(std::string_view text, utf8proc_option_t form) {
  if (is_ascii(text)) return std::string(text);
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t length = utf8proc_map_custom(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &bytes, form,
      form == UTF8PROC_COMPOSE ? ordinary_character : nullptr, nullptr);
  const std::unique_ptr<void, decltype(&std::free)> owner(bytes, std::free);
  return length < 0 ? std::string(text) : std::string(bytes, bytes + length);
}

// Empty if `name` stands for no character that a label may hold.
std::string referenced_character(std::string_view name) {
  constexpr std::pair<std::string_view, std::string_view> kNamed[] = {
      {"amp", "&"}, {"quot", "\""}, {"apos", "'"}, {"lt", "<"}, {"gt", ">"}};
  for (const auto& [known, character] : kNamed) {
    if (name == known) return std::string(character);
  }
  if (!name.starts_with('#')) return {};
  const bool hexadecimal = name.starts_with("#x") || name.starts_with("#X");
  name.remove_prefix(hexadecimal ? 2 : 1);
  std::uint32_t code_point = 0;
  const char* end = name.data() + name.size();
  const auto parsed = std::from_chars(name.data(), end, code_point, hexadecimal ? 16 : 10);
  if (parsed.ec != std::errc() || parsed.ptr != end || code_point > 0x10ffff) return {};
  std::string character;
  append_utf8(character, code_point);
  return is_clean_text(character) ? character : "";
}

}  // namespace

bool is_ascii(std::string_view text) {
  return std::ranges::none_of(text, [](char c) { return (c & 0x80) != 0; });
}

std::string composed(std::string_view text) { return in_normal_form(text, UTF8PROC_COMPOSE); }

std::string decomposed(std::string_view text) { return in_normal_form(text, UTF8PROC_DECOMPOSE); }

std::string decode_character_references(std::string_view text) {
  std::string decoded;
  while (!text.empty()) {
    const std::size_t end = text[0] == '&' ? text.substr(0, 12).find(';') : text.npos;
    const std::string character =
        end == text.npos ? "" : referenced_character(text.substr(1, end - 1));
    decoded += character.empty() ? text.substr(0, 1) : character;
    text.remove_prefix(character.empty() ? 1 : end + 1);
  }
  return decoded;
}

}  // namespace kperc
