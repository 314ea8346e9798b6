#include "src/plan/grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "kperc/error.hpp"

namespace kperc {
namespace {

std::vector<double> checked_probabilities(std::vector<double> values, std::string_view name,
                                          double fallback) {
  if (values.empty()) return {fallback};
  for (double& value : values) {
    if (!(value >= 0 && value <= 1)) {
      throw UsageError(fmt::format("{} must be in [0, 1], but is {}", name, value));
    }
    if (value == 0) value = 0;  // Drops the sign of -0.
  }
  return values;
}

}  // namespace

Grid checked_grid(const Parameters& parameters) {
  if (parameters.K.empty()) {
    throw UsageError(
        "-K is required: the fewest live neighbours an ordinary node needs, as in -K 3");
  }
  require_few_points({parameters.K.size(), parameters.p.size(), parameters.q.size(),
                      parameters.c.size(), parameters.rho.size(), parameters.scheme.size()});
  return {parameters.K, checked_probabilities(parameters.p, "p", 1),
          checked_probabilities(parameters.q, "q", 0)};
}

void require_few_points(std::initializer_list<std::size_t> axis_lengths) {
  double points = 1;
  for (const std::size_t length : axis_lengths) {
    points *= static_cast<double>(std::max<std::size_t>(length, 1));
  }
  if (points > kMaxPoints) {
    throw UsageError(fmt::format(
        "the grid has {:.0f} points, but the limit is {}; take larger steps", points, kMaxPoints));
  }
}

}  // namespace kperc
