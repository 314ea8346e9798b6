#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace kperc {

// A network in memory. It is treated like a file: direction is ignored unless `directed`, repeats
// are merged, self-loops are dropped and nodes are numbered by sorted label.
struct EdgeList {
  // Indices into `labels`; without `labels`, the integer labels themselves.
  std::vector<std::pair<std::int64_t, std::int64_t>> links;
  // Every node, isolated ones included.
  std::vector<std::string> labels;
};

}  // namespace kperc
