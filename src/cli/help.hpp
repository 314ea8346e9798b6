#pragma once

#include <string>

#include "src/commands/command.hpp"

namespace kperc::cli {

std::string program_help();
std::string command_help(const Command& command);

// The version, the backends that were built and the GPU architectures.
std::string version_text();

// A script for bash to source.
std::string bash_completion();

}  // namespace kperc::cli
