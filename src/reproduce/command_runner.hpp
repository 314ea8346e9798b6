// Runs the commands behind the paper's figures.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "kperc/table.hpp"
#include "src/gain/gain.hpp"
#include "src/reproduce/reproduce.hpp"

namespace kperc {

template <typename Result>
struct CommandRun {
  Invocation command;
  Settings settings;
  Result result;
};

// Commands are written as they are typed, after "kperc" and without quoting. "--graph" with no
// value stands for the protein network. The seed is added to commands that draw anything.
class CommandRunner {
 public:
  explicit CommandRunner(const Reproduction& reproduction) : reproduction_(reproduction) {}

  [[nodiscard]] bool quick() const { return reproduction_.quick; }
  [[nodiscard]] bool has_protein() const { return !reproduction_.network.empty(); }

  // Progress is counted in simulations.
  void expect_simulations(double count) { expected_ = count; }

  // These throw `Interrupted` rather than return part of a result.
  CommandRun<Table> run(std::string_view line);
  CommandRun<GainTables> run_gain(std::string_view line);

 private:
  [[nodiscard]] Invocation invocation_of(std::string_view line) const;
  // With an observer that reports a simulation's share of the progress.
  Settings observed(Settings settings, const Invocation& command);

  const Reproduction& reproduction_;
  double expected_ = 1;
  double started_ = 0;
};

// For an option: the values to that many significant digits, in rising order, each once.
std::string option_list(std::vector<double> values, int digits = 3);

}  // namespace kperc
