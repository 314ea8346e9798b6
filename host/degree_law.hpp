// Degree distributions, as the mean-field equations use them.
//
// The equations ask only how many of a node's links lead to the core. Keeping each link with
// probability x is the same as lowering the graph's density by that factor, so a whole family of
// graphs is described by functions of one variable, y = density * x.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace kperc {

// (degree, weight) pairs, by rising degree.
using DegreeWeights = std::vector<std::pair<std::uint32_t, double>>;

// The law of S, the number of links that are left at y.
class CountLaw {
 public:
  virtual ~CountLaw() = default;

  // E[S] / y, which may be infinite.
  [[nodiscard]] virtual double mean() const = 0;
  // The law at y = 1 if it came from a list, and else nothing.
  [[nodiscard]] virtual DegreeWeights listed() const { return {}; }
  // P(S = s), for y > 0.
  [[nodiscard]] virtual double mass(std::uint32_t s, double y) const = 0;
  // P(S >= m), for m > 0 and y > 0.
  [[nodiscard]] virtual double tail(std::uint32_t m, double y) const = 0;
  // The derivative of `tail` at y = 0, for m > 1. Only a heavy tail makes it positive.
  [[nodiscard]] virtual double initial_slope(std::uint32_t /*m*/) const { return 0; }
  // For m > 1, the rising values of y at which `tail` turns concave, convex, concave and so on.
  [[nodiscard]] virtual std::vector<double> inflections(std::uint32_t m) const = 0;

  // `tail` for any m and y.
  [[nodiscard]] double at_least(std::uint32_t m, double y) const {
    if (m == 0) return 1;
    return y > 0 ? tail(m, y) : 0;
  }
};

// A family of graphs whose mean degree is density * degree->mean().
struct DegreeLaw {
  std::shared_ptr<const CountLaw> degree;
  // The other links of a node that was reached along one.
  std::shared_ptr<const CountLaw> excess;
  double max_density = 0;
};

// Erdős–Rényi graphs; the density is the mean degree.
DegreeLaw poisson_law();

// The static model at infinite size, for gamma > 2; the density is the mean degree.
DegreeLaw static_law(double gamma);

// The density is the fraction of links kept.
DegreeLaw histogram_law(const DegreeWeights& weights);

// Degrees above this are so alike in effect that a law with no list takes them in narrow bins.
inline constexpr std::uint32_t kHubDegree = 2048;

// The degrees at one density, for what treats each degree in its own way.
DegreeWeights list_degrees(const DegreeLaw& law, double density);

}  // namespace kperc
