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
};

}  // namespace kperc
