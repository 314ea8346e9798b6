#include "kperc/error.hpp"
#include "src/theory/model.hpp"
#include "src/theory/tables.hpp"

namespace kperc {

Table theory_table(const Settings& settings) {
  const bool iterates = settings.method == TheoryMethod::kMessagePassing;
  TheoryModel model(settings);
  const std::vector<TheoryPoint> points = model.points(settings.grid.p, settings.grid.q);
  const std::vector<Prediction> predictions = model.solve(points, settings.observer);

  Table table{{"K", "p", "q", "c", "x", "xg", "n", "ng"}};
  model.add_key_columns(table);
  if (iterates) table.columns.emplace_back("converged");
  if (model.shows_corona()) table.columns.emplace_back("corona");
  for (std::size_t i = 0; i < points.size(); ++i) {
    const TheoryPoint& point = points[i];
    const Prediction& prediction = predictions[i];
    if (!prediction) continue;
    const auto [x, xg, n, ng] = prediction->solution;
    table.rows.push_back({std::int64_t{model.need(point).k}, point.p, point.q,
                          model.mean_degree(point), x, xg, n, ng});
    model.add_key_cells(table.rows.back(), point);
    if (iterates) table.rows.back().emplace_back(std::int64_t{prediction->converged});
    if (model.shows_corona()) table.rows.back().emplace_back(prediction->corona);
  }
  if (table.rows.empty()) throw Interrupted();
  table.partial = table.rows.size() < points.size();
  model.add_metadata(table);
  note_unconverged(settings.observer, count_unconverged(predictions), table.rows.size());
  return table;
}

}  // namespace kperc
