// A command line, kept so that results can say how to repeat them.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace kperc {

// Names without leading dashes, and values as they are typed. A switch that is on needs no value.
using OptionValues = std::vector<std::pair<std::string, std::string>>;

struct Invocation {
  std::string command;
  OptionValues options;
  std::vector<std::string> files;
};

// "-K" or "--seed".
std::string dashed_name(std::string_view name);

// Quoted for a POSIX shell.
std::string shell_command(const Invocation& invocation);

}  // namespace kperc
