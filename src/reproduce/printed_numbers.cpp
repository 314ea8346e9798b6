#include "src/reproduce/printed_numbers.hpp"

#include <fmt/format.h>

#include <cmath>
#include <string>
#include <vector>

namespace kperc {
namespace {

constexpr std::string_view kInterior = "between 0 and 1";

// A number of the paper, and the cell of a command's table that corresponds to it.
struct PrintedNumber {
  std::string quantity;
  std::string_view printed;
  std::string column;
  std::size_t row = 0;
};

struct PrintedSetting {
  std::string figure;
  std::string setting;
  std::string command;
  std::vector<PrintedNumber> numbers;
};

std::vector<PrintedSetting> printed_settings() {
  return {
      {"3",
       "ER, K = 3, p = 1, q = 0.08",
       "phase --model er -K 3 -q 0.08 --along c",
       {{"c at the continuous transition", "2.820", "at"},
        {"c at the jump", "3.071", "at", 1},
        {"x below the jump", "0.164", "x_below", 1},
        {"x above the jump", "0.424", "x_above", 1}}},
      {"7",
       "Protein network",
       "info --graph",
       {{"nodes", "6339", "nodes"},
        {"links", "32706", "edges"},
        {"mean degree", "10.3", "mean_degree"}}},
      {"8 (f)",
       "Static model, K = 4, α = 0.8",
       "gain --model static --gamma 3 -c 10 -K 4 -p 0.7 --alpha 0.8 -w 0.5,0.55",
       {{"best q at w = 0.5", kInterior, "q_opt"}, {"best q at w = 0.55", kInterior, "q_opt", 1}}},
      {"9 (b)",
       "ER, K = 3, α = 1",
       "gain --model er -c 10 -K 3 -p 0.7 --alpha 1 -w 0.31",
       {{"w_b", "0.3021", "w_b"},
        {"w_c", "0.3725", "w_c"},
        {"greatest gain at w = 0.31", "0.0134535", "gain"},
        {"best q at w = 0.31", "0.606", "q_opt"}}},
      {"10 (b)",
       "ER, K = 3, α = 1.5",
       "gain --model er -c 10 -K 3 -p 0.7 --alpha 1.5 -w 0.3",
       {{"w_b", "0.2016", "w_b"},
        {"w_c", "inf", "w_c"},
        {"greatest gain at w = 0.3", "0.0621818", "gain"},
        {"best q at w = 0.3", "0.490", "q_opt"}}},
  };
}

// Whether the computed value rounds to the printed one.
bool agrees_with_print(double computed, std::string_view printed) {
  if (printed == kInterior) return computed > 0 && computed < 1;
  const std::size_t point = printed.find('.');
  const std::size_t decimals = point == std::string_view::npos ? 0 : printed.size() - point - 1;
  return fmt::format("{:.{}f}", computed, decimals) == printed;
}

}  // namespace

Table printed_numbers(CommandRunner& runner) {
  Table table{{"figure", "quantity", "printed", "computed", "agrees", "command"}};
  for (const auto& [figure, setting, command, numbers] : printed_settings()) {
    const bool possible = runner.has_protein() || !command.ends_with("--graph");
    const CommandRun<Table> run = possible ? runner.run(command) : CommandRun<Table>();
    for (const auto& [quantity, printed, column, row] : numbers) {
      std::vector<Cell> cells{figure, fmt::format("{}: {}", setting, quantity),
                              std::string(printed)};
      if (possible) {
        const double computed = run.result.numbers(column).at(row);
        cells.insert(cells.end(), {computed, agrees_with_print(computed, printed) ? "yes" : "no",
                                   shell_command(run.command)});
      }
      cells.resize(table.columns.size());
      table.rows.push_back(std::move(cells));
    }
  }
  return table;
}

}  // namespace kperc
