// What a node has and needs in one layer. Each of its links leads to the core with chance x, and to
// the giant with chance xg.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "host/degree_law.hpp"

namespace kperc {

// A solution takes time and memory in proportion to K, unless no node has that many links.
inline constexpr std::uint32_t kMaxReachedK = 1'000'000;

// A node's links at a fixed x.
struct Neighbourhood {
  double x = 0;
  // The chance that enough of them lead to the core.
  double enough = 0;
  // The derivative of `joined` at xg = 0, which may be infinite.
  double slope = 0;
  // `joined` is the chance of a link to the giant under this law, if there is one, less that for
  // each (s, weight) of s links to the core.
  const CountLaw* law = nullptr;
  double density = 0;
  std::vector<std::pair<double, double>> less;

  // The chance that enough lead to the core, and one of them to the giant. Every term is
  // proportional to xg, so the ratio to xg stays exact as it vanishes.
  [[nodiscard]] double joined(double xg) const;
};

class Demand {
 public:
  virtual ~Demand() = default;

  // The chances that as many links as are needed lead to the core: at least, and exactly.
  [[nodiscard]] virtual double enough(double x) const = 0;
  [[nodiscard]] virtual double just_enough(double x) const = 0;
  [[nodiscard]] virtual Neighbourhood neighbourhood(double x) const = 0;
};

// How many neighbours a node of some degree needs. It never falls as the degree rises.
using NeedByDegree = std::function<std::uint32_t(std::uint32_t)>;

// Of any node, and of one that was reached along a link from the core, on its other links.
struct Demands {
  std::unique_ptr<const Demand> own;
  std::unique_ptr<const Demand> reached;
};

// A node needs k, or more if there is a `by_degree` and it says so. The law must outlive them.
Demands demands_of(const DegreeLaw& law, double density, std::uint32_t k,
                   const NeedByDegree& by_degree = {});

}  // namespace kperc
