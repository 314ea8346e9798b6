// Workloads that are whole commands, since on these a GPU's time lies as much in making graphs and
// orders, in copies and in launches as in its pruning kernel.
#pragma once

#include <string>
#include <vector>

#include "src/bench/report.hpp"

namespace kperc {

struct WholeCommand {
  std::string name;
  Invocation invocation;
  std::uint64_t nodes = 0;
  // Of all instances together.
  std::uint64_t realizations = 0;
  // Whether the backend's own check against the reference is part of the work.
  bool checks = false;
};

// -N and -R, where given, cap their sizes.
std::vector<WholeCommand> whole_commands(const BenchOptions& options);

// `results` is empty, or holds what another backend gave, which this one must give too.
BenchRow time_command(const WholeCommand& command, Computing computing, const BenchOptions& options,
                      Table& results);

}  // namespace kperc
