#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace kperc {

// "; did you mean 'NAME'?" for the nearest of `names`, or nothing if none is near. Case and leading
// dashes do not count.
std::string suggestion(std::string_view typed, const std::vector<std::string>& names);

// Such as "a, b or c".
std::string one_of(const std::vector<std::string>& names);

}  // namespace kperc
