// A command: one file in this folder, and one line in the list below.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "kperc/table.hpp"
#include "src/options/check.hpp"
#include "src/options/option.hpp"
#include "src/plot/figure.hpp"
#include "src/table/table_writer.hpp"

// In the order of --help.
#define KPERC_COMMANDS(COMMAND) \
  COMMAND(simulate)             \
  COMMAND(theory)               \
  COMMAND(compare)              \
  COMMAND(phase)                \
  COMMAND(cascade)              \
  COMMAND(scaling)              \
  COMMAND(robustness)           \
  COMMAND(risk)                 \
  COMMAND(gain)                 \
  COMMAND(optimize)             \
  COMMAND(dismantle)            \
  COMMAND(core)                 \
  COMMAND(info)                 \
  COMMAND(generate)             \
  COMMAND(merge)                \
  COMMAND(bench)                \
  COMMAND(reproduce)

namespace kperc {

using FigureMaker = std::function<Figure(const Settings&, const Table&)>;

struct Outcome {
  // Empty when the command wrote its own output.
  std::optional<Table> table;
  // Called only once the table is written, so that a failed plot never loses the numbers.
  FigureMaker figure;
  // For a command that `writes_graphml`.
  std::function<void(const Table&, const TextSink&)> graphml;
  // What an aligned table on standard output shows, if not every column.
  Table (*brief)(const Table&) = nullptr;
  // A note to follow the table.
  std::string closing;
};

struct Command {
  std::string_view name;
  std::string_view summary;
  // For --help: what follows the name, a paragraph, and a command a line.
  std::string_view usage;
  std::string_view description;
  std::string_view examples;

  // The `OptionSet`s that it uses, and those that it has no use for but accepts, so that scripts
  // can share one set of options. Every command accepts the seed and the options of computing.
  unsigned takes = 0;
  unsigned tolerates = 0;
  std::vector<Option> own_options;
  bool takes_files = false;
  // Whether, without --format, its table is written as a list of labels. Null for never.
  bool (*lists_labels)(const Request&) = nullptr;
  bool writes_graphml = false;
  bool takes_several_graphs = false;

  Settings (*check)(const Request&);
  Outcome (*run)(const Request&, const Settings&);
  // Whether every rank of an MPI job runs it. Null for a command that only the first rank runs.
  bool (*on_all_ranks)(const Request&) = nullptr;
  // As `Option::idle`, for the shared options that it uses in only some of its runs.
  std::string_view (*idle)(const Option&, const Request&, const Settings&) = nullptr;
};

#define KPERC_DECLARE_COMMAND(name) Command name##_command();
KPERC_COMMANDS(KPERC_DECLARE_COMMAND)
#undef KPERC_DECLARE_COMMAND

inline bool always(const Request& /*request*/) { return true; }

// For `Command::idle`, in commands that draw no realizations.
std::string_view idle_without_draws(const Option& option, const Request& request,
                                    const Settings& settings);
std::string_view idle_in_theory(const Option& option, const Request& request,
                                const Settings& settings);

// For commands that remove one node or link at a time.
std::string_view idle_in_descents(const Option& option, const Request& request,
                                  const Settings& settings);

std::span<const Command> all_commands();

// Throws a `UsageError` that suggests the nearest name.
const Command& find_command(std::string_view name);

// What the library's function of that name returns.
Table table_of(std::string_view command, const Request& request);

}  // namespace kperc
