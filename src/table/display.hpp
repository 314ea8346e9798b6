// Text as people see it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace kperc {

// Valid UTF-8 in which control characters, except line feeds if `keep_lines`, and stray bytes have
// become '?', so that a label cannot steer a terminal or break a picture.
std::string printable(std::string_view text, bool keep_lines = false);

// In characters, not bytes.
std::size_t display_width(std::string_view text);

// Six significant digits, or the few more that make it exact.
std::string short_number(double value);

// Such as ".svg", in lower case.
std::string extension_of(const std::string& path);

}  // namespace kperc
