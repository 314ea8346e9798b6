#pragma once

#include <span>
#include <string>
#include <vector>

#include "src/commands/command.hpp"

namespace kperc::cli {

struct Arguments {
  OptionValues options;
  std::vector<std::string> files;
};

// Splits the words after the command's name. It refuses unknown options and stray words.
Arguments split_arguments(const Command& command, std::span<const std::string> words);

}  // namespace kperc::cli
