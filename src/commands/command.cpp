#include "src/commands/command.hpp"

#include <fmt/format.h>

#include "kperc/error.hpp"
#include "src/options/suggest.hpp"

namespace kperc {

std::span<const Command> all_commands() {
#define KPERC_LIST_COMMAND(name) name##_command(),
  static const std::vector<Command> commands{KPERC_COMMANDS(KPERC_LIST_COMMAND)};
#undef KPERC_LIST_COMMAND
  return commands;
}

const Command& find_command(std::string_view name) {
  std::vector<std::string> names{"help", "version", "completion"};
  for (const Command& command : all_commands()) {
    if (command.name == name) return command;
    names.emplace_back(command.name);
  }
  const std::string hint = suggestion(name, names);
  if (name.starts_with('-') && hint.empty()) {
    throw UsageError(fmt::format("the command comes first, as in: kperc simulate {} ...", name));
  }
  throw UsageError(fmt::format("unknown command '{}'{}", name, hint));
}

Table table_of(std::string_view command, const Request& request) {
  const Command& found = find_command(command);
  return found.run(request, found.check(request)).table.value_or(Table{});
}

}  // namespace kperc
