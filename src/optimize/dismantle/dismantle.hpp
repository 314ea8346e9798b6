// The smallest set of nodes that the search finds whose failure empties the core.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// How the core's ordinary nodes go as nodes fail in some order.
struct Collapse {
  std::string name;
  // The failures and the nodes left, at a few hundred steps at most. The last leaves none.
  std::vector<std::pair<NodeId, NodeId>> steps;
};

struct Dismantled {
  Table table;
  // The set that was found comes first, and then each attack.
  std::vector<Collapse> collapses;
};

// `effort` is a multiple of the default work, in whose place `seconds` may be given.
Dismantled dismantle_core(const Settings& settings, double effort, std::optional<double> seconds);

}  // namespace kperc
