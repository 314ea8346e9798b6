#include "src/figures/bench_figure.hpp"

#include "src/plot/facets.hpp"

namespace kperc {

Figure bench_figure(const Settings& /*settings*/, const Table& table) {
  Figure figure{.title = "kperc bench; a bar is as long as the range of the runs"};
  for (const Table& part : split_by(table, {"baseline"})) {
    const auto text = [&](const std::vector<Cell>& row, const char* column) {
      return std::get<std::string>(row[part.index_of(column)]);
    };
    const std::vector<double> speedups = part.numbers("speedup");
    const std::vector<double> spreads = part.numbers("spread");
    Table dots{{"workload", "kernel", "speedup", "error"}};
    for (std::size_t index = 0; index < part.rows.size(); ++index) {
      const std::vector<Cell>& row = part.rows[index];
      const std::string backend = text(row, "backend");
      dots.rows.push_back({text(row, "workload"),
                           (backend == "plain" ? "" : backend + " ") + text(row, "kernel"),
                           speedups[index], speedups[index] * spreads[index] / 2});
    }
    Panel& panel =
        figure.panels.emplace_back(dot_panel(dots, {"workload"}, {"kernel"}, "speedup", "error"));
    panel.x = {.label = "speedup over " + text(part.rows[0], "baseline"), .logarithmic = true};
  }
  return figure;
}

}  // namespace kperc
