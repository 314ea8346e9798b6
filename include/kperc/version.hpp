#pragma once

#include <string>

#pragma GCC visibility push(default)
namespace kperc {

std::string version();

}  // namespace kperc
#pragma GCC visibility pop
