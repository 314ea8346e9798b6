#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace kperc {

// The options that say how to read a network: --graph-format, and the rest under their own names.
struct ReadOptions {
  std::string format;
  std::string columns;
  std::optional<std::uint64_t> nodes;
  std::string member;
  std::string missing;
  std::vector<std::uint64_t> skip_lines;
  std::string delimiter;
  std::optional<double> min_weight;
  std::string weight_column;
  std::string layer;
  bool directed = false;
  // For a command that writes the network again.
  bool keeps_attributes = false;
  unsigned threads = 1;

  // Whether more of a link matters than its ends.
  [[nodiscard]] bool wants_details() const {
    return min_weight || !layer.empty() || directed || keeps_attributes;
  }
  // A matrix has no link where it has a zero.
  [[nodiscard]] bool takes_cell(double value) const {
    return value != 0 && value >= min_weight.value_or(value);
  }
};

}  // namespace kperc
