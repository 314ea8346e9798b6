#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kperc/observer.hpp"

namespace kperc {

struct DegreeCount {
  std::uint32_t degree = 0;
  // Positive and finite. A file of probabilities gives fractions.
  double count = 0;

  friend bool operator==(const DegreeCount&, const DegreeCount&) = default;
};

// From a table of degrees and counts, or from a degree for each node. It has at least one row, by
// rising degree, and no zero counts.
std::vector<DegreeCount> read_degree_histogram(const std::string& path,
                                               const Observer& observer = {});

class TextInput;
std::vector<DegreeCount> read_degree_histogram(TextInput& input, const Observer& observer = {});

}  // namespace kperc
