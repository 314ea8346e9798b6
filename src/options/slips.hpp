// Values that were probably meant otherwise.
#pragma once

#include <string>
#include <string_view>

#include "src/options/option.hpp"

namespace kperc {

// Such as "did you mean 0.7?" for "70%"; empty if the text looks as intended.
std::string probable_meaning(const Option& option, std::string_view text);

}  // namespace kperc
