#include "host/attacks.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/numerics.hpp"

namespace kperc {
namespace {

// The chance that a node has a link of one kind and none of another, given each kind's chance.
double with_and_without(const CountLaw& law, double density, double with, double without) {
  if (with > 1e-4 * without) {
    return law.at_least(1, density * std::min(with + without, 1.0)) -
           law.at_least(1, density * without);
  }
  // The difference would be mostly rounding.
  const double middle = without + with / 2;
  return with > 0 ? with / middle * law.mass(1, density * middle) : 0;
}

// The attacked nodes by depth, which is the number of steps that the search went on after them.
// The state is xg, and for each depth the chances that a link leads to the giant through a node of
// that depth: one that the search reached along this link, and one that it reached along another.
struct Depths {
  DegreeLaw law;
  Setting setting;
  // Entry d is the chance that the far end of a link has depth d or more without that link.
  std::vector<double> deep;

  [[nodiscard]] std::size_t count() const { return deep.size() - 2; }

  // Of the reinforced nodes with a link to the giant: those with no neighbour deeper than d + 1,
  // and among them those with a neighbour that deep. `below` is the first of these chances at d
  // - 1.
  [[nodiscard]] std::pair<double, double> linked(const CountLaw& links, const Chances& state,
                                                 std::size_t d, double below) const {
    const double no_deeper = below + state[2 * d + 2];
    const double deeper = d + 1 < count() ? state[2 * d + 4] : 0;
    const double all = with_and_without(links, setting.density, no_deeper + deeper, deep[d + 2]);
    const double without = with_and_without(links, setting.density, no_deeper, deep[d + 1]);
    return {setting.q * all, setting.q * std::max(all - without, 0.0)};
  }
};

}  // namespace

Spared spared_by_degree(const DegreeLaw& law, const Setting& setting) {
  constexpr double kRounding = 1e-13;
  DegreeWeights weights;
  double left = setting.p;
  for (std::uint32_t degree = 0; left > kRounding && degree < kMaxReachedK; ++degree) {
    const double weight = std::min(left, law.degree->mass(degree, setting.density));
    if (weight > 0) weights.emplace_back(degree, weight);
    left -= weight;
  }
  const DegreeLaw spared = histogram_law(weights);
  return {spared, setting.p * spared.degree->mean() / (setting.density * law.degree->mean())};
}

// A node is spared if none of its links is hit. Once the graph's giant component is used up, links
// are all kept, and what goes on to lower p is the choice of new roots.
LocalizedAttack::LocalizedAttack(DegreeLaw law, const Setting& setting)
    : law_(std::move(law)), setting_(setting), hit_(1 - 1e-12) {
  const RealFunction excess = [&](double hit) {
    return law_.degree->mass(0, setting.density * hit) / std::max(1.0, kept(hit)) - setting.p;
  };
  const Sample last{hit_, excess(hit_)};
  if (last.value < 0) hit_ = find_root(excess, {0, 1 - setting.p}, last);
}

double LocalizedAttack::kept(double hit) const {
  return law_.excess->mass(0, setting_.density * hit) / (1 - hit);
}

Spared LocalizedAttack::spared() const {
  DegreeWeights weights = list_degrees(law_, setting_.density);
  const double least = weights.front().first;
  for (auto& [degree, weight] : weights) weight *= std::exp((degree - least) * std::log1p(-hit_));
  return {histogram_law(weights), std::min(1.0, kept(hit_))};
}

GiantEquations LocalizedAttack::whole_giant(const GiantEquations& spared) const {
  constexpr std::size_t kMaxDepths = 100;
  const double q = setting_.q;
  const auto any_link = [law = law_, density = setting_.density](double chance) {
    return law.excess->at_least(1, density * chance);
  };
  if (kept(hit_) >= 1 || any_link(hit_) <= hit_) {
    // The graph's giant component is all attacked, and no spared node touches it.
    return {{0, q},
            [=](const Chances& state) {
              return Chances{0, q * any_link(state[1])};
            },
            [*this, q](const Chances& state) {
              return q * law_.degree->at_least(1, setting_.density * state[1]);
            }};
  }
  Depths depths{law_, setting_, {any_link(hit_), hit_}};
  std::vector<double>& deep = depths.deep;
  while (deep.back() > 0) {
    const double last = deep.back();
    const RealFunction excess = [&](double chance) { return any_link(chance) - last; };
    const bool ends = last < 1e-12 || deep.size() > kMaxDepths;
    deep.push_back(ends ? 0 : find_root(excess, {0, -last}, {last, excess(last)}));
  }
  Chances start = spared.start;
  for (std::size_t d = 0; d < depths.count(); ++d) {
    start.insert(start.end(), {q * (1 - deep[d + 1]), q * (deep[d] - deep[d + 1])});
  }
  const double missed = 1 - hit_;
  const auto step = [=](const Chances& state) {
    const double through_spared = spared.step({state[0]})[0];
    Chances next{through_spared + state[2] / missed};
    for (std::size_t d = 0; d < depths.count(); ++d) {
      const double below = d == 0 ? missed * through_spared : state[2 * d - 1];
      const auto [along_this, along_another] = depths.linked(*depths.law.excess, state, d, below);
      next.insert(next.end(), {along_this, along_another});
    }
    return next;
  };
  const auto size = [=](const Chances& state) {
    double sum = spared.size({state[0]});
    for (std::size_t d = 0; d < depths.count(); ++d) {
      const double below = d == 0 ? missed * spared.step({state[0]})[0] : state[2 * d - 1];
      sum += depths.linked(*depths.law.degree, state, d, below).second;
    }
    return sum;
  };
  return {start, step, size};
}

}  // namespace kperc
