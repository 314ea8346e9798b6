// The ways in which files spell numbers.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

namespace kperc {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Digits of any length, after an optional minus sign.
bool is_integer_text(std::string_view text);

// Numeric order for such text; "007" and "7" are different labels, and stay in bytewise order.
bool integer_text_less(std::string_view a, std::string_view b);

// The integer that prints as exactly this text.
std::optional<std::int64_t> plain_integer(std::string_view text);

// Removes such an integer of up to 19 digits from the start of `text`, if there is one.
inline bool take_plain_integer(std::string_view& text, std::int64_t& value) {
  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  std::size_t end = sign;
  std::uint64_t magnitude = 0;
  if (std::endian::native == std::endian::little && text.size() > 8) {
    // Up to eight digits at once, with no branch on their number.
    std::memcpy(&magnitude, text.data() + sign, 8);
    magnitude ^= 0x3030303030303030;
    const int digits =
        std::countr_zero(((magnitude + 0x7676767676767676) | magnitude) & 0x8080808080808080) / 8;
    if (digits == 0) return false;
    magnitude <<= 64 - 8 * digits;
    magnitude = (magnitude * (10 * 0x100 + 1)) >> 8 & 0x00ff00ff00ff00ff;
    magnitude = (magnitude * (100 * 0x10000 + 1)) >> 16 & 0x0000ffff0000ffff;
    magnitude = (magnitude * (10000 * 0x100000000 + 1)) >> 32;
    end += digits;
  }
  for (; end < text.size() && is_digit(text[end]); ++end)
    magnitude = 10 * magnitude + static_cast<std::uint64_t>(text[end] - '0');
  if (end == sign || end - sign > 19 || magnitude >> 63 != 0) return false;
  if (text[sign] == '0' && end > 1) return false;
  value = sign == 1 ? -static_cast<std::int64_t>(magnitude) : static_cast<std::int64_t>(magnitude);
  text.remove_prefix(end);
  return true;
}

// The integer that a program wrote as a float: "12.0", "12,0", "1e+05", "1.2000e+01".
std::optional<std::int64_t> integer_from_float(std::string_view text);

// A float too short or too large to hold every digit of an id, such as "1.23457E+17".
bool is_rounded_integer(std::string_view text);

// A non-negative integer in any of these spellings.
std::optional<std::uint64_t> parse_count(std::string_view text);

// A finite number with a decimal point or comma.
std::optional<double> parse_number(std::string_view text);

inline bool is_number(std::string_view text) { return parse_number(text).has_value(); }

}  // namespace kperc
