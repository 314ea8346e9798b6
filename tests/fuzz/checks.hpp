#pragma once

#include <string_view>

namespace kperc {

// Aborts unless the parser either refuses `bytes` with a file and line or gives a sound result.
// `parser` is "nodes", "degrees", "archive" or a value of --graph-format.
void check_parser(std::string_view parser, std::string_view bytes);

}  // namespace kperc
