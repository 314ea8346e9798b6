#include "src/reproduce/command_runner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kperc/kperc.hpp"
#include "src/base/observer.hpp"
#include "src/commands/info.hpp"
#include "src/io/text.hpp"

namespace kperc {

template <typename Result>
CommandRun<Result> CommandRunner::prepare(std::string_view line) {
  throw_if_stopped(reproduction_.observer);
  Invocation command{std::string(take_word(line))};
  bool simulates = command.command == "compare";
  bool draws = false;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    simulates |= word == "--simulate";
    draws |= word == "sf";
    if (word == "--graph") {
      command.options.insert(command.options.end(), reproduction_.network.begin(),
                             reproduction_.network.end());
    } else if (word.starts_with('-')) {
      command.options.emplace_back(word.substr(word.find_first_not_of('-')), "");
    } else {
      command.options.back().second = word;
    }
  }
  if ((simulates || draws) && reproduction_.seed != "1")
    command.options.emplace_back("seed", reproduction_.seed);

  Parameters parameters = reproduction_.parse(command);
  parameters.observer = {.stop = reproduction_.observer.stop};
  if (simulates) {
    parameters.observer.progress = [this, before = started_++](double fraction) {
      report_progress(reproduction_.observer, (before + fraction) / expected_);
    };
  }
  return {command, parameters};
}

CommandRun<Table> CommandRunner::run(std::string_view command) {
  CommandRun<Table> run = prepare<Table>(command);
  const std::string& name = run.command.command;
  const auto function = name == "compare"  ? compare
                        : name == "theory" ? theory
                        : name == "phase"  ? phase
                        : name == "gain"   ? gain
                                           : info;
  run.result = function(run.parameters);
  if (run.result.partial) throw Interrupted();
  run.parameters.observer.progress = nullptr;
  return run;
}

CommandRun<GainTables> CommandRunner::run_gain(std::string_view command) {
  CommandRun<GainTables> run = prepare<GainTables>(command);
  run.result = gain_tables(run.parameters);
  if (run.result.curve.partial) throw Interrupted();
  run.parameters.observer.progress = nullptr;
  return run;
}

std::string option_list(std::vector<double> values, int digits) {
  std::sort(values.begin(), values.end());
  std::string list;
  std::string last;
  for (const double value : values) {
    const std::string text = fmt::format("{:.{}g}", value, digits);
    if (text != last) list.append(list.empty() ? "" : ",").append(text);
    last = text;
  }
  return list;
}

}  // namespace kperc
