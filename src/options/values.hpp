// Options' values. Bad text throws a `UsageError`, to which the caller adds the option's name.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace kperc {

// Finite and not negative.
double parse_real(std::string_view text);

// Any exact spelling of a whole number, such as 1e6.
std::uint64_t parse_whole(std::string_view text, std::uint64_t most);

// Values and inclusive ranges FIRST:LAST:STEP, separated by commas. Ranges are stepped in decimal,
// so each value is the double that typing it would give.
std::vector<double> parse_reals(std::string_view text);
// The same, and a range's step may be left out for 1.
std::vector<std::uint64_t> parse_wholes(std::string_view text, std::uint64_t most);

// K, M, G and T, alone or before "iB", are powers of 1024; before "B" they are powers of 1000.
std::uint64_t parse_bytes(std::string_view text);

// A switch with no value is on.
bool parse_flag(std::string_view text);

// Empty pieces are kept.
std::vector<std::string> split(std::string_view text, char separator);

}  // namespace kperc
