#include "host/mean_field.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "host/numerics.hpp"
#include "kperc/error.hpp"

namespace kperc {
namespace {

// A solution takes time and memory in proportion to K, unless no node has that many links.
constexpr std::uint32_t kMaxReachedK = 1'000'000;

double chance_of_at_least(const CountLaw& law, std::uint32_t m, double y) {
  if (m == 0) return 1;
  return y > 0 ? law.tail(m, y) : 0;
}

// A node with the links of `law`, of which an ordinary one needs `needed` in the core, at a fixed
// x.
class Neighbourhood {
 public:
  Neighbourhood(const CountLaw& law, std::uint32_t needed, const Setting& setting, double x)
      : law_(law),
        setting_(setting),
        x_(x),
        y_(setting.density * x),
        enough_(setting.ordinary() > 0 ? chance_of_at_least(law, needed, y_) : 0) {
    if (enough_ == 0) return;
    if (needed > kMaxReachedK) {
      throw UsageError("mean-field theory takes K up to " + std::to_string(kMaxReachedK) +
                       " where some nodes have that many neighbours");
    }
    for (std::uint32_t s = 1; s < needed; ++s) {
      const double mass = law.mass(s, y_);
      if (mass > 0) too_few_.emplace_back(s, mass);
    }
  }

  [[nodiscard]] double in_core() const { return setting_.q + setting_.ordinary() * enough_; }

  // Nodes with a link to the giant, less the ordinary ones with too few links to the core. Every
  // term is proportional to xg, so the ratio to xg stays exact as it vanishes.
  [[nodiscard]] double in_giant(double xg) const {
    if (xg <= 0) return 0;
    const double linked = chance_of_at_least(law_, 1, setting_.density * xg);
    const double log_finite = std::log1p(-xg / x_);
    double supported = linked;
    for (const auto& [s, mass] : too_few_) supported += mass * std::expm1(s * log_finite);
    return setting_.q * linked + setting_.ordinary() * std::clamp(supported, 0.0, enough_);
  }

  // The derivative of `in_giant` at xg = 0.
  [[nodiscard]] double branching() const {
    const double links = setting_.density * law_.mean();
    double supported = enough_ > 0 ? links : 0;
    for (const auto& [s, mass] : too_few_) supported -= s * mass / x_;
    // The mean may be infinite, and must not meet a factor of zero.
    return (setting_.q > 0 ? setting_.q * links : 0) +
           setting_.ordinary() * std::max(supported, 0.0);
  }

 private:
  const CountLaw& law_;
  Setting setting_;
  double x_;
  double y_;
  double enough_;
  // (s, P(S = s)) for 0 < s < needed.
  std::vector<std::pair<double, double>> too_few_;
};

// G is concave and G(0) = 0, so G(xg) / xg falls and meets 1 once at most.
template <typename Reached>
double giant_root(const Reached& reached, double x) {
  const RealFunction excess = [&](double xg) { return reached.in_giant(xg) / xg - 1; };
  Sample high{x, excess(x)};
  if (high.value >= 0) return x;
  if (reached.branching() <= 1) return 0;
  while (high.at > 1e-40 * x) {
    const Sample low{high.at / 4, excess(high.at / 4)};
    if (low.value > 0) return find_root(excess, low, high);
    high = low;
  }
  return 0;
}

// Under an attack, reinforced nodes have the degrees of all, and ordinary ones those of the spared.
struct AttackedNeighbourhood {
  Neighbourhood reinforced;
  Neighbourhood ordinary;

  [[nodiscard]] double in_core() const { return reinforced.in_core() + ordinary.in_core(); }
  [[nodiscard]] double in_giant(double xg) const {
    return reinforced.in_giant(xg) + ordinary.in_giant(xg);
  }
  [[nodiscard]] double branching() const { return reinforced.branching() + ordinary.branching(); }
};

// The lowest degrees, with weights that add up to the share p.
std::vector<std::pair<std::uint32_t, double>> lowest_degrees(const CountLaw& law,
                                                             const Setting& setting) {
  constexpr double kRounding = 1e-13;
  std::vector<std::pair<std::uint32_t, double>> weights;
  double left = setting.p;
  for (std::uint32_t degree = 0; left > kRounding && degree < kMaxReachedK; ++degree) {
    const double weight = std::min(left, law.mass(degree, setting.density));
    if (weight > 0) weights.emplace_back(degree, weight);
    left -= weight;
  }
  return weights;
}

// The largest root of a concave function on (low, high.at], given that it is negative at the top.
// Newton's steps from above never pass it, however close a second root lies.
std::optional<double> descend(const RealFunction& function, const RealFunction& slope, double low,
                              Sample high) {
  while (high.value < 0) {
    const double descent = slope(high.at);
    if (!(descent < 0)) return std::nullopt;
    const double next = high.at - high.value / descent;
    if (next <= low) return std::nullopt;
    if (next >= high.at * (1 - 1e-15)) return next;
    high = {next, function(next)};
  }
  return high.at;
}

}  // namespace

MeanField::MeanField(DegreeLaw law, std::uint32_t k)
    : law_(std::move(law)), k_(k), others_(std::max(k, 1U) - 1) {
  std::vector<double> ends = others_ > 1 ? law_.excess->inflections(others_) : std::vector{0.0};
  ends.push_back(law_.max_density);
  Bend bend;
  for (const double end : ends) {
    bend.high = end;
    if (bend.high > bend.low) bends_.push_back(bend);
    bend = {end, end, !bend.concave};
  }
}

double MeanField::support(double y) const { return chance_of_at_least(*law_.excess, others_, y); }

double MeanField::support_slope(double y) const {
  if (others_ == 0) return 0;
  if (y > 0) return others_ * law_.excess->mass(others_, y) / y;
  return others_ == 1 ? law_.excess->mean() : law_.excess->initial_slope(others_);
}

double MeanField::f(const Setting& setting, double x) const {
  return setting.q + setting.ordinary() * support(setting.density * x) - x;
}

double MeanField::f_slope(const Setting& setting, double x) const {
  const double scale = setting.ordinary() * setting.density;
  return scale > 0 ? scale * support_slope(setting.density * x) - 1 : -1;
}

double MeanField::g(const Setting& setting, double x, double xg) const {
  return Neighbourhood(*law_.excess, others_, setting, x).in_giant(xg) - xg;
}

double MeanField::branching(const Setting& setting, double x) const {
  if (setting.density == 0) return 0;
  if (x == 0) return f_slope(setting, 0) + 1;
  return Neighbourhood(*law_.excess, others_, setting, x).branching();
}

double MeanField::largest_root(const Setting& setting, double ceiling) const {
  if (setting.density == 0) return setting.q + setting.ordinary() * support(0);
  const RealFunction value = [&](double x) { return f(setting, x); };
  const RealFunction slope = [&](double x) { return f_slope(setting, x); };
  // Every root lies in [q, q + (1 - q) p], and none above `top`.
  const double start = std::min(ceiling, setting.q + setting.ordinary());
  Sample top{start, value(start)};
  // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot read views::reverse.
  for (auto bend = bends_.rbegin(); bend != bends_.rend(); ++bend) {
    if (top.value >= 0) return top.at;
    const double low = std::max(setting.q, bend->low / setting.density);
    if (low >= top.at) continue;
    if (bend->concave) {
      if (low == 0 && slope(0) <= 0) return 0;
      if (const auto root = descend(value, slope, low, top)) return *root;
    }
    const Sample bottom{low, value(low)};
    if (bottom.value > 0) return find_root(value, bottom, top);
    top = bottom;
  }
  return top.at;
}

Solution MeanField::complete(const Setting& setting, double x) const {
  Solution solution{.x = x};
  if (setting.q == 0 && k_ >= 2) {
    solution.xg = x;
    solution.n = setting.p * chance_of_at_least(*law_.degree, k_, setting.density * x);
    solution.ng = solution.n;
    return solution;
  }
  const Neighbourhood node(*law_.degree, k_, setting, x);
  if (setting.density * x > 0) {
    solution.xg = giant_root(Neighbourhood(*law_.excess, others_, setting, x), x);
  }
  solution.n = node.in_core();
  solution.ng = node.in_giant(solution.xg);
  return solution;
}

Solution MeanField::solve_degree_attack(const Setting& setting) const {
  if (setting.p == 0 || setting.p == 1 || setting.density * unit_degree() == 0)
    return solve(setting);
  const auto weights = lowest_degrees(*law_.degree, setting);
  if (weights.empty() || weights.back().first == 0) {
    Solution reinforced_alone = solve({0, setting.q, setting.density});
    if (k_ == 0) reinforced_alone.n += setting.ordinary();
    return reinforced_alone;
  }
  const MeanField spared(histogram_law(weights), k_);
  // The chance that a link leads to a spared node.
  const Setting along_link{setting.p * spared.unit_degree() / (setting.density * unit_degree()),
                           setting.q, 1};
  const Setting reinforced{0, setting.q, setting.density};
  Solution solution{.x = spared.largest_root(along_link)};
  const double x = solution.x;
  const AttackedNeighbourhood node{{*law_.degree, k_, reinforced, x},
                                   {*spared.law_.degree, k_, {setting.ordinary(), 0, 1}, x}};
  solution.n = node.in_core();
  if (setting.q == 0 && k_ >= 2) return {x, x, solution.n, solution.n};
  solution.xg = giant_root(
      AttackedNeighbourhood{{*law_.excess, others_, reinforced, x},
                            {*spared.law_.excess, others_, {along_link.ordinary(), 0, 1}, x}},
      x);
  solution.ng = node.in_giant(solution.xg);
  return solution;
}

Solution MeanField::solve(const Setting& setting) const {
  return complete(setting, largest_root(setting));
}

}  // namespace kperc
