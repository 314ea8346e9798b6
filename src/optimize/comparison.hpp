// A set beside the simple schemes, on the realizations that `simulate` draws for the same seed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kperc/observer.hpp"
#include "src/optimize/problem.hpp"

namespace kperc {

// Welford's running mean, which the order of the realizations makes the same everywhere.
struct RunningMean {
  double count = 0;
  double mean = 0;
  double squares = 0;

  void add(double value);
  [[nodiscard]] std::optional<double> error() const;
  [[nodiscard]] std::string text() const;
};

// A way to choose nodes: a rank for each, or none for chance.
struct Contender {
  std::string name;
  std::vector<std::uint32_t> ranks;
  bool reinforces = true;
};

struct Standing {
  std::string name;
  // The objective, as a share of the nodes.
  RunningMean size;
  // The first contender's minus this one's, in the same realizations.
  RunningMean lead;
};

// Each reinforces exactly the budget, or nothing. After `seconds`, or when asked to stop, it ends
// early, though never without a few realizations.
std::vector<Standing> compare_contenders(std::span<const Contender> contenders, Backend& backend,
                                         const AnchorProblem& problem,
                                         std::optional<double> seconds, const Observer& observer);

}  // namespace kperc
