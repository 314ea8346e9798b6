#pragma once

namespace kperc {

// The numbers in the mean-field equations that can vary smoothly.
struct Setting {
  double p = 1;
  double q = 0;
  // See `DegreeLaw`.
  double density = 1;
  // The chance that a node has the other need.
  double f = 0;

  // The chance that a node is neither reinforced nor failed.
  [[nodiscard]] double ordinary() const { return (1 - q) * p; }
};

}  // namespace kperc
