#include "src/bench/whole_commands.hpp"

#include <algorithm>
#include <sstream>

#include "src/base/stopwatch.hpp"
#include "src/table/table_writer.hpp"

namespace kperc {
namespace {

struct CommandRecipe {
  const char* name;
  const char* command;
  std::uint64_t nodes, instances, realizations;
  // Names and values in turn.
  const char* options;
  bool checks = false;
};

constexpr CommandRecipe kRecipes[] = {
    {"small-descents", "scaling", 200, 16384, 1, "model er c 10 q 0.05 scheme degree"},
    {"one-descent", "scaling", 1'000'000, 1, 1, "model er c 10"},
    {"attack", "simulate", 100'000, 1, 1024, "model er c 10 p 0.7 attack degree"},
    {"one-graph", "simulate", 10'000'000, 1, 32, "model er c 10 p 0.7 q 0.1"},
    {"checked", "simulate", 10'000'000, 1, 32, "model er c 10 p 0.7 q 0.1", true},
    {"fresh-er", "simulate", 100'000, 512, 1, "model er c 10 p 0.7 q 0.1"},
    {"fresh-rr", "simulate", 100'000, 128, 1, "model rr degree 10 p 0.7 q 0.1"},
    {"curve-second", "simulate", 100'000, 1, 256, "model er c 10 p 0:1:0.02 q 0.05 second true"}};

// As text, in which a NaN equals itself.
std::string csv_of(const Table& table) {
  std::string text;
  write_csv(table, [&](std::string_view piece) { text += piece; });
  return text;
}

}  // namespace

std::vector<WholeCommand> whole_commands(const BenchOptions& options) {
  std::vector<WholeCommand> commands;
  for (const CommandRecipe& recipe : kRecipes) {
    const auto capped = [&](std::uint64_t count) {
      return std::min(count, options.realizations.value_or(count));
    };
    // A regular graph of degree 10 needs more nodes than that.
    const std::uint64_t nodes = std::clamp<std::uint64_t>(options.most_nodes, 20, recipe.nodes);
    OptionValues values{{"K", "3"},
                        {"nodes", std::to_string(nodes)},
                        {"instances", std::to_string(capped(recipe.instances))},
                        {"realizations", std::to_string(capped(recipe.realizations))}};
    std::istringstream words(recipe.options);
    for (std::string name, value; words >> name >> value;) values.emplace_back(name, value);
    commands.push_back({recipe.name,
                        {.command = recipe.command, .options = values},
                        nodes,
                        capped(recipe.instances) * capped(recipe.realizations),
                        recipe.checks});
  }
  return commands;
}

BenchRow time_command(const WholeCommand& command, Computing computing, const BenchOptions& options,
                      Table& results) {
  computing.verify = command.checks ? std::nullopt : std::optional<std::uint64_t>(0);
  Timing timing{.realizations = command.realizations};
  while (timing.seconds.size() < options.repeats) {
    const Stopwatch stopwatch;
    Table table = options.run_command(command.invocation, computing);
    timing.seconds.push_back(stopwatch.seconds());
    if (table.partial) throw Interrupted();
    if (!results.rows.empty() && csv_of(table) != csv_of(results))
      throw Error("its table differs from that of an earlier run or backend");
    results = std::move(table);
  }
  std::ranges::sort(timing.seconds);
  for (const auto& [name, value] : results.metadata) {
    if (const auto* text = std::get_if<std::string>(&value); text && name == "method")
      timing.method = *text;
  }
  return {.workload = command.name,
          .nodes = command.nodes,
          .points = results.rows.size(),
          .timing = timing};
}

}  // namespace kperc
