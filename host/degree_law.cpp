#include "host/degree_law.hpp"

#include <algorithm>
#include <cmath>

namespace kperc {

DegreeWeights list_degrees(const DegreeLaw& law, double density) {
  constexpr double kNegligible = 1e-17;
  constexpr std::uint32_t kLastBin = 100'000'000;
  const double mean = density * law.degree->mean();
  if (mean == 0) return {{0, 1}};
  DegreeWeights list = density == 1 ? law.degree->listed() : DegreeWeights();
  if (!list.empty()) return list;
  // The share of the links' ends that lie at nodes of this degree or more.
  const auto ends_from = [&](std::uint32_t k) { return law.excess->tail(k - 1, density); };
  for (std::uint32_t k = 0; k <= kHubDegree; ++k) {
    const double weight = law.degree->mass(k, density);
    if (weight < kNegligible && k > 1 && ends_from(k) < kNegligible) return list;
    if (weight > 0) list.emplace_back(k, weight);
  }
  // A bin keeps its share of the ends, at about its mean degree. The last takes all that are left.
  for (std::uint32_t low = kHubDegree + 1; low < kLastBin && ends_from(low) > kNegligible;) {
    const std::uint32_t high = low + low / 32;
    const double ends = ends_from(low) - (high < kLastBin ? ends_from(high) : 0);
    const double nodes = law.degree->tail(low, density) - law.degree->tail(high, density);
    if (ends > 0 && nodes > 0) {
      const double degree = std::clamp<double>(std::round(mean * ends / nodes), low, high - 1);
      list.emplace_back(degree, mean * ends / degree);
    }
    low = high;
  }
  return list;
}

}  // namespace kperc
