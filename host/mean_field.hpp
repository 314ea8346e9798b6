// The mean-field equations of Ma, Hu and Zhao (arXiv:2205.15506); docs/model.md states them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "host/degree_law.hpp"
#include "host/solution.hpp"

namespace kperc {

struct Setting {
  double p = 1;
  double q = 0;
  // See `DegreeLaw`.
  double density = 1;

  // The chance that a node is neither reinforced nor failed.
  [[nodiscard]] double ordinary() const { return (1 - q) * p; }
};

// A range of y on which T(y) bends one way.
struct Bend {
  double low = 0;
  double high = 0;
  bool concave = false;
};

// One degree law and K. The core's equation is x = F(x) = q + (1 - q) p T(density x), and the shape
// of T is found once for all settings. Any thread may call the members.
class MeanField {
 public:
  MeanField(DegreeLaw law, std::uint32_t k);

  // The physical solution: the largest x, and for it the largest xg.
  [[nodiscard]] Solution solve(const Setting& setting) const;
  // The same when the share p that is spared is that of the lowest degrees.
  [[nodiscard]] Solution solve_degree_attack(const Setting& setting) const;
  // The largest root of f, or the largest below a `ceiling` at which f is negative.
  [[nodiscard]] double largest_root(const Setting& setting, double ceiling = 1) const;
  // The solution that belongs to the root x.
  [[nodiscard]] Solution complete(const Setting& setting, double x) const;

  // f(x) = F(x) - x and g(xg) = G(xg, x) - xg.
  [[nodiscard]] double f(const Setting& setting, double x) const;
  [[nodiscard]] double g(const Setting& setting, double x, double xg) const;
  // The slope of G at xg = 0, which exceeds 1 where a giant component exists. At x = 0 it is the
  // slope of F, since a core with nothing reinforced is all giant.
  [[nodiscard]] double branching(const Setting& setting, double x) const;

  // T(y), the chance that a node reached along a link has K - 1 others left, and its derivative.
  [[nodiscard]] double support(double y) const;
  [[nodiscard]] double support_slope(double y) const;
  // They cover 0 <= y <= `max_density`, in rising order.
  [[nodiscard]] std::span<const Bend> bends() const { return bends_; }

  [[nodiscard]] std::uint32_t k() const { return k_; }
  [[nodiscard]] double max_density() const { return law_.max_density; }
  // The mean degree at a density of 1.
  [[nodiscard]] double unit_degree() const { return law_.degree->mean(); }

 private:
  [[nodiscard]] double f_slope(const Setting& setting, double x) const;

  DegreeLaw law_;
  std::uint32_t k_;
  std::uint32_t others_;
  std::vector<Bend> bends_;
};

}  // namespace kperc
