#include "src/plan/grid.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/error.hpp"

namespace kperc {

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
