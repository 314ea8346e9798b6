#include "src/commands/command.hpp"

#include <fmt/format.h>

#include "kperc/error.hpp"
#include "src/commands/paths.hpp"
#include "src/graph/model.hpp"
#include "src/options/suggest.hpp"

namespace kperc {
namespace {

bool picks_a_graph(const Option& option) {
  return option.name == "seed" || (option.set & (kInstanceOption | kInstancesOption)) != 0;
}

}  // namespace

std::string_view idle_without_draws(const Option& option, const Request& /*request*/,
                                    const Settings& settings) {
  return picks_a_graph(option) && !is_random(settings.network) ? "on a network that is not random"
                                                               : "";
}

std::string_view idle_in_theory(const Option& option, const Request& request,
                                const Settings& settings) {
  if (settings.method != TheoryMethod::kMeanField) {
    const bool breaks_ties = settings.names_schemes || settings.names_attacks;
    return breaks_ties ? "" : idle_without_draws(option, request, settings);
  }
  if (option.name == "max-memory" || option.name == "rewire") return "on mean-field theory";
  const GraphModel* model = settings.network.model;
  if (model != nullptr && model->degree_law != nullptr && picks_a_graph(option))
    return "on this model's mean-field theory, which draws no graph";
  return idle_without_draws(option, request, settings);
}

std::string_view idle_in_descents(const Option& option, const Request& /*request*/,
                                  const Settings& /*settings*/) {
  return option.name == "kernel" ? "where nodes or links go one at a time" : "";
}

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
  check_paths(found, {.parameters = request.parameters, .wants_table = true});
  return found.run(request, found.check(request)).table.value_or(Table{});
}

}  // namespace kperc
