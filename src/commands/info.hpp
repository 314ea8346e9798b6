#pragma once

#include "kperc/parameters.hpp"
#include "kperc/table.hpp"

namespace kperc {

// A row for the network, or for each size, instance and density of a model.
Table info(const Parameters& parameters);

}  // namespace kperc
