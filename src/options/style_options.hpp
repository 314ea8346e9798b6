#pragma once

#include <span>

#include "src/options/option.hpp"

namespace kperc {

// They come with --plot, and fill `Request::style`.
std::span<const Option> style_options();

}  // namespace kperc
