#include "src/io/normal_form.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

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

}  // namespace

bool is_ascii(std::string_view text) {
  return std::none_of(text.begin(), text.end(), [](char c) { return (c & 0x80) != 0; });
}

std::string composed(std::string_view text) { return in_normal_form(text, UTF8PROC_COMPOSE); }

std::string decomposed(std::string_view text) { return in_normal_form(text, UTF8PROC_DECOMPOSE); }

}  // namespace kperc
