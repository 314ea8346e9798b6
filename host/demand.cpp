#include "host/demand.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "host/binomial.hpp"
#include "host/fixed_point.hpp"
#include "kperc/error.hpp"

namespace kperc {
namespace {

// The same need at every degree.
class FixedDemand final : public Demand {
 public:
  FixedDemand(const CountLaw& law, double density, std::uint32_t needed)
      : law_(law), density_(density), needed_(needed) {}

  [[nodiscard]] double enough(double x) const override {
    return law_.at_least(needed_, density_ * x);
  }

  [[nodiscard]] double just_enough(double x) const override {
    return density_ * x > 0 ? law_.mass(needed_, density_ * x) : enough(x);
  }

  // Nodes with a link to the giant, less those with too few links to the core.
  [[nodiscard]] Neighbourhood neighbourhood(double x) const override {
    Neighbourhood near{.x = x, .enough = enough(x), .law = &law_, .density = density_};
    if (density_ == 0 || (near.enough == 0 && x > 0)) return near;
    near.slope = density_ * (x > 0 || needed_ < 2 ? law_.mean() : law_.initial_slope(needed_));
    if (x == 0) return near;
    if (needed_ > kMaxReachedK) {
      throw UsageError("mean-field theory takes K up to " + std::to_string(kMaxReachedK) +
                       " where some nodes have that many neighbours");
    }
    for (std::uint32_t s = 1; s < needed_; ++s) {
      const double mass = law_.mass(s, density_ * x);
      if (mass > 0) near.less.emplace_back(s, mass);
      near.slope -= s * mass / x;
    }
    near.slope = std::max(near.slope, 0.0);
    return near;
  }

 private:
  const CountLaw& law_;
  double density_;
  std::uint32_t needed_;
};

// A need that rises with the degree.
class RisingDemand final : public Demand {
 public:
  // By rising degree.
  void add(double degree, double needed, double weight) {
    total_ += weight;
    if (needed <= degree) rows_.push_back({degree, needed, weight});
  }

  [[nodiscard]] double enough(double x) const override {
    BinomialWalk walk(x, true);
    return mean_of([&](const Row& row) {
      if (row.needed == 0 || x == 1) return 1.0;
      if (x == 0) return 0.0;
      // This far from the mean, a tail holds less than 1e-17.
      const double spare = row.degree * x - row.needed;
      if (std::abs(spare) > 30 + 9 * std::sqrt(row.degree * x * (1 - x)))
        return spare > 0 ? 1.0 : 0.0;
      walk.move_to(row.degree, row.needed - 1);
      return std::clamp(walk.above(), 0.0, 1.0);
    });
  }

  [[nodiscard]] double just_enough(double x) const override {
    return mean_of([&](const Row& row) { return binomial_mass(row.needed, row.degree, x); });
  }

  // Adds up the nodes that have enough, by their number of links to the core.
  [[nodiscard]] Neighbourhood neighbourhood(double x) const override {
    Neighbourhood near{.x = x, .enough = enough(x)};
    if (x == 0) {
      near.slope = mean_of([](const Row& row) { return row.needed < 2 ? row.degree : 0; });
      return near;
    }
    std::vector<double> masses;
    const auto add = [&](double s, double mass) {
      if (s > 0 && mass > 0) near.less.emplace_back(s, -mass / total_);
      near.slope += s * mass / total_ / x;
    };
    BinomialWalk walk(x, true);
    for (const auto& [degree, needed, weight] : rows_) {
      if (x == 1) {
        add(degree, weight);
      } else if (degree <= kHubDegree) {
        masses.resize(static_cast<std::size_t>(degree) + 1);
        spread(masses, needed, x, weight);
      } else {
        // A hub's number varies so little that its mean serves.
        walk.move_to(degree, needed);
        add(std::max(needed, degree * x), weight * (walk.above() + walk.mass()));
      }
    }
    for (std::size_t s = 0; s < masses.size(); ++s) add(static_cast<double>(s), masses[s]);
    return near;
  }

 private:
  struct Row {
    double degree;
    double needed;
    double weight;
  };

  template <typename Value>
  [[nodiscard]] double mean_of(const Value& value) const {
    double sum = 0;
    for (const Row& row : rows_) sum += row.weight * value(row);
    return sum / total_;
  }

  // Adds a binomial law that ends where `masses` do, from `least` on, outwards from its peak.
  static void spread(std::vector<double>& masses, double least, double x, double weight) {
    const auto degree = static_cast<double>(masses.size() - 1);
    const double odds = x / (1 - x);
    const double peak = std::max({least, std::floor(degree * x), std::min(degree, 1.0)});
    const double highest = weight * binomial_mass(peak, degree, x);
    double mass = highest;
    for (double s = peak; mass > 1e-17 * highest; ++s) {
      masses[static_cast<std::size_t>(s)] += mass;
      mass *= odds * (degree - s) / (s + 1);
    }
    mass = highest;
    for (double s = peak; s > least && mass > 1e-17 * highest; --s) {
      mass *= s / (odds * (degree - s + 1));
      masses[static_cast<std::size_t>(s) - 1] += mass;
    }
  }

  // Those that can have enough.
  std::vector<Row> rows_;
  double total_ = 0;
};

}  // namespace

double Neighbourhood::joined(double xg) const {
  // An infinite slope must not meet a factor of zero.
  if (xg <= kInfinitesimal) return std::min(slope, 1e30) * xg;
  const double log_finite = std::log1p(-std::min(xg / x, 1.0));
  double chance = law != nullptr ? law->at_least(1, density * xg) : 0;
  for (const auto& [s, weight] : less) chance += weight * std::expm1(s * log_finite);
  return std::clamp(chance, 0.0, enough);
}

Demands demands_of(const DegreeLaw& law, double density, std::uint32_t k,
                   const NeedByDegree& by_degree) {
  const auto others = [](std::uint32_t needed) { return std::max(needed, 1U) - 1; };
  if (!by_degree || density * law.degree->mean() == 0) {
    return {std::make_unique<FixedDemand>(*law.degree, density, k),
            std::make_unique<FixedDemand>(*law.excess, density, others(k))};
  }
  auto own = std::make_unique<RisingDemand>();
  auto reached = std::make_unique<RisingDemand>();
  for (const auto& [degree, weight] : list_degrees(law, density)) {
    const std::uint32_t needed = std::max(k, by_degree(degree));
    own->add(degree, needed, weight);
    if (degree > 0) reached->add(degree - 1, others(needed), weight * degree);
  }
  return {std::move(own), std::move(reached)};
}

}  // namespace kperc
