#include <fmt/format.h>

#include <cmath>

#include "src/base/observer.hpp"
#include "src/cluster/cluster.hpp"
#include "src/run/ensemble.hpp"
#include "src/tally/simulation_table.hpp"
#include "src/theory/model.hpp"
#include "src/theory/parallel.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

void summarize_difference(Table& table, const EnsembleResult& result, const Observer& observer) {
  const std::vector<double> differences = table.numbers("ng_diff");
  std::optional<std::size_t> worst;
  for (std::size_t i = 0; i < differences.size(); ++i) {
    if (std::isnan(differences[i])) continue;
    if (!worst || std::abs(differences[i]) > std::abs(differences[*worst])) worst = i;
  }
  if (!worst) return;
  const double largest = std::abs(differences[*worst]);
  const PointResult& point = result.points[*worst];
  table.metadata.emplace_back("largest_difference", largest);
  note(observer,
       fmt::format("largest difference in ng between simulation and theory: {:.3g} at {}, "
                   "p = {:g}, q = {:g}, c = {:g}, N = {}{}{}",
                   largest, describe(result.needs[point.need]), point.p, point.q, point.c,
                   point.nodes,
                   result.names_schemes ? ", scheme " + result.schemes[point.scheme] : "",
                   point.ng.se ? fmt::format(" (standard error {:.2g})", *point.ng.se) : ""));
}

}  // namespace

Table comparison_table(const Settings& settings) {
  const bool iterates = settings.method == TheoryMethod::kMessagePassing;
  TheoryModel model(settings, SizeAxis::kEverySize);
  const std::vector<TheoryPoint> points = model.points(settings.grid.p, settings.grid.q);

  // Mean field is quick and goes first, so that a stopped simulation still has its theory. Message
  // passing is slow and goes last, so that the checkpoint is written as early as in `simulate`.
  // Only the rank that writes the table needs either.
  std::vector<Prediction> predictions(points.size());
  Settings simulated = settings;
  if (iterates) {
    simulated.observer = part_of(settings.observer, 0, 2);
  } else if (is_writing_rank()) {
    predictions = model.solve(points, {.stop = settings.observer.stop});
  }
  const EnsembleResult result = run_ensemble(simulated);
  if (iterates && is_writing_rank()) {
    predictions = model.solve(points, part_of(settings.observer, 1, 2));
  }

  Table table = simulation_table(result);
  table.columns.insert(table.columns.end(), {"n_theory", "ng_theory", "ng_diff"});
  if (iterates) table.columns.emplace_back("converged");
  if (model.shows_corona()) table.columns.emplace_back("corona_theory");
  for (std::size_t i = 0; i < points.size(); ++i) {
    std::vector<Cell>& row = table.rows[i];
    const std::optional<double>& ng = result.points[i].ng.mean;
    if (const Prediction& prediction = predictions[i]) {
      const Solution& solution = prediction->solution;
      row.insert(row.end(), {solution.n, solution.ng, ng ? Cell(*ng - solution.ng) : Cell()});
      if (iterates) row.emplace_back(std::int64_t{prediction->converged});
      if (model.shows_corona()) row.emplace_back(prediction->corona);
    } else {
      row.resize(table.columns.size());
      table.partial = true;
    }
  }
  model.add_metadata(table);
  note_unconverged(settings.observer, count_unconverged(predictions), points.size());
  summarize_difference(table, result, settings.observer);
  return table;
}

}  // namespace kperc
