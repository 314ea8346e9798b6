#pragma once

#include <cstdint>
#include <string>

#include "kperc/parameters.hpp"

namespace kperc {

// Writes the graph that `simulate` uses as that instance. An empty path or "-" is standard output.
void generate(const Parameters& parameters, const std::string& path, std::uint32_t instance = 0);

}  // namespace kperc
