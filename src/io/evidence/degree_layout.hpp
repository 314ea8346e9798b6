// Where a file of degrees has its numbers, and what its header says of them.
#pragma once

#include <optional>
#include <string_view>

#include "src/io/table/records.hpp"

namespace kperc {

struct DegreeLayout {
  enum class Form {
    kHistogram,
    // A degree for each node, in the column `degree`.
    kSequence,
    // The same in a single row.
    kRow,
    // Two columns without telling names: a degree and its count, or a node and its degree.
    kPairs,
  };

  Dialect dialect;
  std::uint64_t first_line = 0;
  Form form = Form::kHistogram;
  std::size_t degree = 0;
  std::size_t count = 1;
  std::size_t width = 2;
  std::uint64_t skipped_line = 0;
  bool names_degrees = false;
};

DegreeLayout detect_degree_layout(const TextInput& input);

// The first and last numbers of "[3, 2, 2]" come with a bracket.
std::string_view without_brackets(std::string_view field);

// Percentages are proportions like any other.
std::optional<double> parse_frequency(std::string_view field);

}  // namespace kperc
