// From a command's name and its options as text to what the library takes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "kperc/parameters.hpp"
#include "src/bench/bench.hpp"
#include "src/table/invocation.hpp"

namespace kperc::cli {

struct Command;

// Everything that a command line asks for.
struct Request {
  Parameters parameters;
  // The options that have an effect, under their full names, in the order given.
  OptionValues options;
  // Those that were accepted although the command has no use for them, as they are typed.
  std::vector<std::string> unused;
  std::vector<std::string> files;
  bool random_seed = false;

  std::string output;
  std::string format;
  std::string plot;
  bool quiet = false;

  std::uint32_t instance = 0;
  BenchOptions bench;
  std::vector<std::string> figures;
  bool quick = false;
};

Request make_request(const Command& command, const OptionValues& options);

// Tells the user which options had no effect, and the seed if it was picked at random.
void note_choices(const Command& command, const Request& request);

// What repeats the run: the options that decide its numbers, and the seed that was used.
Invocation invocation_of(const Command& command, const Request& request);

// For callers other than the program, with the same rules and messages. Names have no leading
// dashes and may have '_' for '-'; a switch is "true" or "false". The options that only direct the
// program's output (output, format and plot) are refused, and "quiet" silences the observer.
Parameters parameters_from(std::string_view command, const OptionValues& options,
                           const Observer& observer = {});

}  // namespace kperc::cli
