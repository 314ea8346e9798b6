// The core's equation where there is one layer and one K: x = F(x) = q + (1 - q) p T(density x).
// The shape of T is found once for all settings, and gives roots and transitions to the last bit.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "host/degree_law.hpp"
#include "host/setting.hpp"

namespace kperc {

// A range of y on which T(y) bends one way.
struct Bend {
  double low = 0;
  double high = 0;
  bool concave = false;
};

class SingleNeed {
 public:
  SingleNeed(DegreeLaw law, std::uint32_t k);

  // The largest root of F(x) - x, or the largest below a `ceiling` at which that is negative.
  [[nodiscard]] double largest_root(const Setting& setting, double ceiling = 1) const;
  // The slope of the giant's equation at xg = 0, which exceeds 1 where a giant component exists. At
  // x = 0 it is the slope of F, since a core with nothing reinforced is all giant.
  [[nodiscard]] double branching(const Setting& setting, double x) const;

  // T(y), the chance that a node reached along a link has K - 1 others left, and its derivative.
  [[nodiscard]] double support(double y) const;
  [[nodiscard]] double support_slope(double y) const;
  // They cover 0 <= y <= `max_density`, in rising order.
  [[nodiscard]] std::span<const Bend> bends() const { return bends_; }

  [[nodiscard]] std::uint32_t k() const { return k_; }

 private:
  [[nodiscard]] double f_slope(const Setting& setting, double x) const;

  DegreeLaw law_;
  std::uint32_t k_;
  std::uint32_t others_;
  std::vector<Bend> bends_;
};

}  // namespace kperc
