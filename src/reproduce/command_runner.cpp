#include "src/reproduce/command_runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/observer.hpp"
#include "src/io/text.hpp"

namespace kperc {

Invocation CommandRunner::invocation_of(std::string_view line) const {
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
  return command;
}

Settings CommandRunner::observed(Settings settings, const Invocation& command) {
  settings.observer = {.stop = reproduction_.observer.stop};
  if (command.command == "compare" || settings.gain.simulate) {
    settings.observer.progress = [this, before = started_++](double fraction) {
      report_progress(reproduction_.observer, (before + fraction) / expected_);
    };
  }
  return settings;
}

CommandRun<Table> CommandRunner::run(std::string_view line) {
  const Invocation command = invocation_of(line);
  const ParsedCommand parsed = reproduction_.parse(command);
  Table table = parsed.run(observed(parsed.settings, command));
  if (table.partial) throw Interrupted();
  return {command, parsed.settings, std::move(table)};
}

CommandRun<GainTables> CommandRunner::run_gain(std::string_view line) {
  const Invocation command = invocation_of(line);
  const Settings settings = reproduction_.parse(command).settings;
  GainTables tables = gain_tables(observed(settings, command));
  if (tables.curve.partial) throw Interrupted();
  return {command, settings, std::move(tables)};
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
