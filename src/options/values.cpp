#include "src/options/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "kperc/error.hpp"
#include "src/io/text.hpp"
#include "src/plan/grid.hpp"

namespace kperc {
namespace {

__extension__ using Digits = __int128;

// 10^36, which leaves room to add two numbers.
constexpr Digits kDigitsLimit = Digits{1'000'000'000'000'000'000} * 1'000'000'000'000'000'000;

// Exactly digits * 10^exponent.
struct Decimal {
  Digits digits = 0;
  long exponent = 0;
};

std::string_view without_plus(std::string_view text) {
  return text.starts_with('+') && !text.starts_with("+-") ? text.substr(1) : text;
}

double parse_signed(std::string_view typed) {
  const std::string_view text = without_plus(trim(typed));
  if (text.empty()) throw UsageError("a number is missing");
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || std::isnan(value)) {
    throw UsageError(fmt::format("'{}' is not a number", typed));
  }
  if (error != std::errc{}) throw UsageError(fmt::format("{} is out of range", text));
  if (std::isinf(value)) throw UsageError(fmt::format("'{}' is not a finite number", typed));
  return value;
}

// False when the digits would not fit.
bool lower_exponent(Decimal& number, long exponent) {
  for (; number.exponent > exponent; --number.exponent) {
    number.digits *= 10;
    if (number.digits >= kDigitsLimit || number.digits <= -kDigitsLimit) return false;
  }
  return true;
}

// Of text that `parse_signed` accepts. Nothing if it has too many digits.
std::optional<Decimal> decimal_of(std::string_view typed) {
  if (parse_signed(typed) == 0) return Decimal{};
  const std::string_view text = trim(typed);
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  Decimal number;
  if (mark < text.size()) number.exponent = std::stol(std::string(text.substr(mark + 1)));
  const std::size_t point = std::min(text.find('.'), mark);
  const std::size_t last = text.substr(0, mark).find_last_of("123456789");
  number.exponent += static_cast<long>(point) - static_cast<long>(last) - (last < point ? 1 : 0);
  for (const char letter : text.substr(0, last + 1)) {
    if (letter < '0' || letter > '9') continue;
    number.digits = 10 * number.digits + (letter - '0');
    if (number.digits >= kDigitsLimit) return std::nullopt;
  }
  if (text.starts_with('-')) number.digits = -number.digits;
  return number;
}

[[noreturn]] void refuse_as_huge() {
  throw UsageError(fmt::format("that is too many values; the limit is {}", kMaxPoints));
}

// Appends the values as text, which is then read exactly as if it had been typed.
void expand_range(const std::vector<std::string>& parts, std::vector<std::string>& values) {
  const double span = parse_real(parts[1]) - parse_real(parts[0]);
  const double stride = parse_signed(parts[2]);
  if (stride == 0) throw UsageError("a range with a step of 0 is endless");
  if (span / stride > 2.0 * kMaxPoints) refuse_as_huge();

  std::vector<Decimal> numbers;
  long exponent = 0;
  for (const std::string& part : parts) {
    const std::optional<Decimal> number = decimal_of(part);
    if (!number) throw UsageError(fmt::format("{} has too many digits for a range", part));
    numbers.push_back(*number);
    exponent = std::min(exponent, number->exponent);
  }
  for (Decimal& number : numbers) {
    if (!lower_exponent(number, exponent)) throw UsageError("the range needs too many digits");
  }
  const Digits distance = numbers[1].digits - numbers[0].digits;
  const Digits step = numbers[2].digits;
  if (distance != 0 && (distance < 0) != (step < 0)) {
    throw UsageError(fmt::format("the range is empty: steps of {} from {} never reach {}", parts[2],
                                 parts[0], parts[1]));
  }
  const Digits count = distance / step + 1;
  if (count + values.size() > kMaxPoints) refuse_as_huge();
  for (Digits i = 0; i < count; ++i) {
    const Digits digits = numbers[0].digits + i * step;
    values.push_back(exponent == 0 ? fmt::format("{}", digits)
                                   : fmt::format("{}e{}", digits, exponent));
  }
}

// `most` is given for whole numbers.
std::vector<std::string> expand_list(std::string_view text, std::optional<std::uint64_t> most) {
  std::vector<std::string> values;
  for (const std::string& item : split(text, ',')) {
    std::vector<std::string> parts = split(item, ':');
    if (parts.size() == 1) {
      values.push_back(item);
      continue;
    }
    if (most && parts.size() == 2) parts.emplace_back("1");
    if (parts.size() != 3) throw UsageError("a range is FIRST:LAST:STEP, as in 0:1:0.05");
    if (most) {
      parse_whole(parts[0], *most);
      parse_whole(parts[1], *most);
      parse_whole(parts[2].substr(parts[2].starts_with('-') ? 1 : 0), *most);
    }
    expand_range(parts, values);
  }
  return values;
}

}  // namespace

double parse_real(std::string_view text) {
  const double value = parse_signed(text);
  if (value < 0) throw UsageError(fmt::format("{} is negative; it must be 0 or more", text));
  return std::abs(value);
}

std::uint64_t parse_whole(std::string_view text, std::uint64_t most) {
  const bool huge = parse_real(text) > static_cast<double>(most);
  std::optional<Decimal> number = decimal_of(text);
  if (!huge && (!number || number->exponent < 0)) {
    throw UsageError(fmt::format("{} is not a whole number", text));
  }
  if (huge || !number || !lower_exponent(*number, 0) || number->digits > most) {
    throw UsageError(fmt::format("{} is too large; the limit is {}", text, most));
  }
  return static_cast<std::uint64_t>(number->digits);
}

std::vector<double> parse_reals(std::string_view text) {
  std::vector<double> values;
  for (const std::string& value : expand_list(text, std::nullopt)) {
    values.push_back(parse_real(value));
  }
  return values;
}

std::vector<std::uint64_t> parse_wholes(std::string_view text, std::uint64_t most) {
  std::vector<std::uint64_t> values;
  for (const std::string& value : expand_list(text, most)) {
    values.push_back(parse_whole(value, most));
  }
  return values;
}

std::uint64_t parse_bytes(std::string_view text) {
  const std::size_t digits = text.find_last_of("0123456789.") + 1;
  std::string unit = lower_case(trim(text.substr(digits)));
  const std::size_t power = unit.empty() ? 0 : std::string_view("kmgt").find(unit[0]) + 1;
  if (power > 0) unit.erase(0, 1);
  if (digits == 0 || !(unit.empty() || unit == "b" || (unit == "ib" && power > 0))) {
    throw UsageError("a size is a number and a unit, as in 512M, 4G, 4GiB or 4GB");
  }
  const double bytes =
      parse_real(text.substr(0, digits)) * std::pow(unit == "b" ? 1000 : 1024, power);
  if (bytes < 1) throw UsageError("a size must be above zero");
  if (bytes >= 0x1p63) throw UsageError("that size is too large");
  return static_cast<std::uint64_t>(bytes);
}

bool parse_flag(std::string_view text) {
  if (text.empty() || text == "true" || text == "True" || text == "1") return true;
  if (text == "false" || text == "False" || text == "0") return false;
  throw UsageError("a switch is true or false");
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces(1);
  for (const char letter : text) {
    if (letter == separator) {
      pieces.emplace_back();
    } else {
      pieces.back() += letter;
    }
  }
  return pieces;
}

}  // namespace kperc
