#pragma once

#include <cstdint>

#include "kperc/parameters.hpp"
#include "kperc/table.hpp"

namespace kperc {

// A row for each node of one configuration: a realization of `simulate`, or lists of labels.
Table core(const Parameters& parameters, std::uint32_t instance = 0);

}  // namespace kperc
