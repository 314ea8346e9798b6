#pragma once

#include "src/commands/command.hpp"

namespace kperc {

// Refuses, before any work, an output that is also an input or another output under any name, and
// a plot that cannot be drawn or written.
void check_paths(const Command& command, const Request& request);

}  // namespace kperc
