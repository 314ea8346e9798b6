#pragma once

#include <string>

#include "src/plot/figure.hpp"

namespace kperc {

// For another program to draw, under the names of the structs' members. NaN is null.
std::string figure_json(const Figure& figure);

}  // namespace kperc
