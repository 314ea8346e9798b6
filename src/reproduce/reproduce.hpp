// Rebuilds the data figures of Ma, Hu and Zhao, arXiv:2205.15506.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/table/invocation.hpp"

namespace kperc {

// A command line that has been read.
struct ParsedCommand {
  Settings settings;
  std::function<Table(const Settings&)> run;
};

struct Reproduction {
  std::string folder;
  // Empty for all of them.
  std::vector<std::string> figures;
  bool quick = false;
  // The options that name the protein network, if there is one, and the seed.
  OptionValues network;
  std::string seed = "1";
  // Reads a command line. Every panel is computed from the very command that the page shows for it.
  std::function<ParsedCommand(const Invocation&)> parse;
  Observer observer;
};

// Writes each figure with its script and data, and then index.html.
void reproduce(const Reproduction& reproduction);

}  // namespace kperc
