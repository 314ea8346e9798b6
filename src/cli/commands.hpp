#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "kperc/table.hpp"
#include "src/cli/request.hpp"
#include "src/plot/figure.hpp"

namespace kperc::cli {

// Bits, so that an option can name the set of commands that take it.
enum CommandId : unsigned {
  kSimulate = 1U << 0,
  kTheory = 1U << 1,
  kCompare = 1U << 2,
  kPhase = 1U << 3,
  kGain = 1U << 4,
  kOptimize = 1U << 5,
  kCore = 1U << 6,
  kInfo = 1U << 7,
  kGenerate = 1U << 8,
  kMerge = 1U << 9,
  kBench = 1U << 10,
  kReproduce = 1U << 11,
};

using FigureMaker = std::function<Figure(const Parameters&, const Table&)>;

struct Outcome {
  // Empty when the command wrote its own output.
  std::optional<Table> table;
  // Called only once the table is written, so that a failed plot never loses the numbers.
  FigureMaker figure;
};

struct Command {
  CommandId id;
  std::string_view name;
  std::string_view summary;
  // For --help: what follows the name, a paragraph, and a command a line.
  std::string_view usage;
  std::string_view description;
  std::string_view examples;
  Outcome (*run)(const Request&);
};

extern const Command kSimulateCommand, kTheoryCommand, kCompareCommand, kPhaseCommand, kGainCommand,
    kOptimizeCommand, kCoreCommand, kInfoCommand, kGenerateCommand, kMergeCommand, kBenchCommand,
    kReproduceCommand;

std::span<const Command* const> all_commands();

// Throws a `UsageError` that suggests the nearest name.
const Command& find_command(std::string_view name);

}  // namespace kperc::cli
