#include "src/io/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "src/io/unicode.hpp"

namespace kperc {
namespace {

constexpr std::int64_t kLargestExactFloat = std::int64_t{1} << 53;
// Spreadsheets round integers of this many digits and more when they save them.
constexpr std::size_t kSpreadsheetDigits = 12;

// As East Asian keyboards type them.
bool has_wide_digits(std::string_view text) { return text.starts_with("\xef\xbc"); }

bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

std::string_view without_leading_zeros(std::string_view digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
}

template <typename Number>
std::optional<Number> parse_whole_text(std::string_view text) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, value);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(value) : std::nullopt;
}

struct WholeFloat {
  bool whole = false;
  // Absent when digits may have been lost.
  std::optional<std::int64_t> value;
};

// Works on the digits, since a double would round them.
WholeFloat read_whole_float(std::string_view text) {
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative ? 1 : 0);
  const std::size_t mark = text.find_first_of("eE");
  const std::string_view mantissa = text.substr(0, mark);
  const std::size_t point = mantissa.find_first_of(".,");
  const bool has_point = point != std::string_view::npos;
  const std::string_view units = mantissa.substr(0, point);
  const std::string_view decimals = has_point ? mantissa.substr(point + 1) : "";
  if (!all_digits(units) || (units.size() > 1 && units[0] == '0')) return {};
  if (!decimals.empty() && !all_digits(decimals)) return {};

  std::size_t exponent = 0;
  if (mark != std::string_view::npos) {
    // Names such as "2310009E13" have neither a point nor a sign.
    const bool has_sign = text.substr(mark + 1).starts_with('+');
    const auto power = parse_whole_text<std::uint8_t>(text.substr(mark + (has_sign ? 2 : 1)));
    if (!power || !(has_sign || has_point)) return {};
    exponent = *power;
  } else if (decimals.empty() || (mantissa[point] == ',' && decimals.size() == 3)) {
    return {};  // "12,000" may be twelve thousand.
  }
  if (decimals.find_first_not_of('0', exponent) != std::string_view::npos) return {};

  std::string digits(units);
  digits += decimals.substr(0, exponent);
  const bool padded = decimals.size() < exponent;
  digits.resize(units.size() + exponent, '0');
  const auto value = parse_whole_text<std::int64_t>(digits);
  const bool rounded = padded && digits.size() >= kSpreadsheetDigits && decimals.size() > 1;
  if (!value || *value > kLargestExactFloat || rounded) return {true, std::nullopt};
  return {true, negative ? -*value : *value};
}

}  // namespace

bool is_integer_text(std::string_view text) {
  return all_digits(text.substr(text.starts_with('-') ? 1 : 0));
}

bool integer_text_less(std::string_view a, std::string_view b) {
  const bool negative = a.starts_with('-');
  if (negative != b.starts_with('-')) return negative;
  std::string_view x = without_leading_zeros(a.substr(negative ? 1 : 0));
  std::string_view y = without_leading_zeros(b.substr(negative ? 1 : 0));
  if (x == y) return a < b;
  if (negative) std::swap(x, y);
  return x.size() != y.size() ? x.size() < y.size() : x < y;
}

std::optional<std::int64_t> plain_integer(std::string_view text) {
  if ((text.starts_with('0') && text.size() > 1) || text.starts_with("-0")) return std::nullopt;
  return parse_whole_text<std::int64_t>(text);
}

std::optional<std::int64_t> integer_from_float(std::string_view text) {
  return read_whole_float(text).value;
}

bool is_rounded_integer(std::string_view text) {
  const WholeFloat number = read_whole_float(text);
  return number.whole && !number.value;
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  if (const auto count = parse_whole_text<std::uint64_t>(text)) return count;
  if (has_wide_digits(text)) return parse_whole_text<std::uint64_t>(composed(text));
  const auto value = integer_from_float(text);
  if (!value || *value < 0) return std::nullopt;
  return static_cast<std::uint64_t>(*value);
}

std::optional<double> parse_number(std::string_view text) {
  if (has_wide_digits(text))
    return is_ascii(composed(text)) ? parse_number(composed(text)) : std::nullopt;
  if (text.starts_with('+')) text.remove_prefix(1);
  std::string with_point;
  if (const std::size_t comma = text.find(','); comma != std::string_view::npos) {
    with_point = text;
    with_point[comma] = '.';
    text = with_point;
  }
  const auto value = parse_whole_text<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

}  // namespace kperc
