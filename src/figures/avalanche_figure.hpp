#pragma once

#include <vector>

#include "kperc/table.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// The distribution of the sizes in a table of avalanches, on logarithmic axes.
std::vector<Panel> avalanche_panels(const Table& table);

}  // namespace kperc
