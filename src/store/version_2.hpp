// How a checkpoint of version 2, which release 1.1 wrote, says what was measured.
#pragma once

#include <cstdint>
#include <vector>

#include "src/tally/totals.hpp"

namespace kperc {

struct Version2Fields {
  // 0 for sizes, 1 for `risk`, 2 for `scaling` and 3 for `robustness`.
  std::uint8_t measure = 0;
  bool avalanches = false;
  // For each size: by node, in the core and in the giant; or by point and drop from 0 to N.
  std::vector<std::vector<std::uint64_t>> counts;
};

// Gives the totals today's tallies and counts. Returns false if the fields do not fit them.
bool migrate(const Version2Fields& fields, Totals& totals);

}  // namespace kperc
