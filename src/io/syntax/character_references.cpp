#include "src/io/syntax/character_references.hpp"

#include <charconv>
#include <cstdint>
#include <utility>

#include "src/io/stream/encoding.hpp"

namespace kperc {
namespace {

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
