#include "src/theory/rounds.hpp"

#include "src/theory/model.hpp"
#include "src/theory/parallel.hpp"
#include "src/theory/scope.hpp"

namespace kperc {

std::vector<std::vector<double>> predicted_rounds(const Settings& settings,
                                                  std::span<const std::size_t> counts) {
  std::vector<std::vector<double>> sizes(counts.size());
  Settings unstopped = settings;
  unstopped.observer = {};
  TheoryModel model(unstopped, SizeAxis::kEverySize);
  const std::vector<TheoryPoint> points = model.points(settings.grid.p, settings.grid.q);
  std::vector<const MeanField*> fields(counts.size());
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const TheoryPoint& point = points.at(i);
    if (counts[i] > 0 &&
        has_mean_field(settings, settings.schemes[point.scheme], settings.attacks[point.attack]))
      fields[i] = &model.field(point);
  }
  run_tasks(counts.size(), theory_threads(settings.computing.threads),
            {.stop = settings.observer.stop}, [&](std::size_t i) {
              if (fields[i] != nullptr)
                sizes[i] = fields[i]->core(model.setting(points[i])).rounds(counts[i]);
            });
  return sizes;
}

}  // namespace kperc
