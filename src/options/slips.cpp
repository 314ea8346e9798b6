#include "src/options/slips.hpp"

#include <fmt/format.h>

#include "kperc/error.hpp"

namespace kperc {
namespace {

std::string for_swapped_range(const std::string& range) {
  const std::vector<std::string> parts = split(range, ':');
  if (parts.size() != 3) return "";
  const std::string swapped = fmt::format("{}:{}:{}", parts[0], parts[2], parts[1]);
  if (parse_reals(swapped).size() < 3) return "";
  try {
    if (parse_reals(range).size() > 1) return "";
  } catch (const UsageError&) {
    return fmt::format("a range is FIRST:LAST:STEP; did you mean {}?", swapped);
  }
  return fmt::format("that is the one value {}, since a range is FIRST:LAST:STEP; did you mean {}?",
                     parts[0], swapped);
}

std::string for_fraction(std::string_view text) {
  const std::vector<std::string> items = split(text, ',');
  if (items.size() == 2 && items[0] == "0" &&
      items[1].find_first_not_of("0123456789") == std::string::npos && items[1] != "1" &&
      parse_real(items[1]) > 0) {
    return fmt::format("a comma separates values; did you mean 0.{}?", items[1]);
  }
  std::string meant;
  for (const std::string& item : items) {
    const bool percent = item.ends_with('%');
    const double value =
        parse_real(std::string_view(item).substr(0, item.size() - (percent ? 1 : 0)));
    if (value > 100 || (!percent && value < 2)) return "";
    meant += fmt::format("{}{:g}", meant.empty() ? "" : ",", value / 100);
  }
  return fmt::format("it is a fraction, not a percentage; did you mean {}?", meant);
}

}  // namespace

std::string probable_meaning(const Option& option, std::string_view text) {
  try {
    if (option.binding.type == ValueType::kNumbers && text.find(':') != std::string_view::npos) {
      for (const std::string& item : split(text, ',')) {
        if (std::string meaning = for_swapped_range(item); !meaning.empty()) return meaning;
      }
    } else if (option.name == "p" || option.name == "q" || option.name == "rho" ||
               option.name == "q-max" || option.name == "f" || option.name == "share") {
      return for_fraction(text);
    }
  } catch (const UsageError&) {
    // It has no sound reading of these kinds either.
  }
  return "";
}

}  // namespace kperc
