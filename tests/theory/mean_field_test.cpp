#include "host/mean_field.hpp"

#include <algorithm>

#include "tests/theory/cases.hpp"

namespace kperc::testing {
namespace {

double choose(int n, int k) {
  return std::exp(std::lgamma(n + 1) - std::lgamma(k + 1) - std::lgamma(n - k + 1));
}

// The paper's four double sums, term by term, solved by plain iteration from above.
class DoubleSums {
 public:
  // P(k) from k = 0.
  DoubleSums(const std::vector<double>& chances, int k, double p, double q)
      : nodes_(chances), k_(k), p_(p), q_(q) {
    double c = 0;
    for (std::size_t degree = 1; degree < chances.size(); ++degree) c += degree * chances[degree];
    for (std::size_t degree = 1; degree < chances.size(); ++degree) {
      ends_.push_back(degree * chances[degree] / c);
    }
  }

  [[nodiscard]] Solution solve() const {
    const double x = settle(1, [&](double at) { return core(ends_, k_ - 1, at); });
    const double xg = settle(x, [&](double at) { return giant(ends_, k_ - 1, x, at); });
    return {x, xg, core(nodes_, k_, x), giant(nodes_, k_, x, xg)};
  }

 private:
  template <typename Step>
  static double settle(double value, const Step& step) {
    for (double next = step(value); value - next > 1e-14; next = step(value)) value = next;
    return value;
  }

  // The chance of s >= `least` live links, each live one weighing `live`.
  static double sum(const std::vector<double>& law, int least, double x, double live) {
    double total = 0;
    for (int k = 0; k < static_cast<int>(law.size()); ++k) {
      for (int s = std::max(least, 0); s <= k && law[k] > 0; ++s) {
        total += law[k] * choose(k, s) * std::pow(live, s) * std::pow(1 - x, k - s);
      }
    }
    return total;
  }

  [[nodiscard]] double core(const std::vector<double>& law, int least, double x) const {
    return q_ + (1 - q_) * p_ * sum(law, least, x, x);
  }

  [[nodiscard]] double giant(const std::vector<double>& law, int least, double x, double xg) const {
    return q_ * (sum(law, 1, x, x) - sum(law, 1, x, x - xg)) +
           (1 - q_) * p_ * (sum(law, least, x, x) - sum(law, least, x, x - xg));
  }

  std::vector<double> nodes_;
  // Q(k), indexed by the k - 1 other links.
  std::vector<double> ends_;
  int k_;
  double p_;
  double q_;
};

TEST(MeanField, PoissonLawSolvesTheDoubleSums) {
  Draws draws(2);
  for (int trial = 0; trial < 30; ++trial) {
    SCOPED_TRACE(trial);
    const Setting setting{draws.probability(), draws.probability() / 3, draws.real(0.5, 10)};
    const std::uint32_t k = draws.integer(0, 5);
    std::vector<double> chances{std::exp(-setting.density)};
    while (chances.back() > 1e-18) {
      chances.push_back(chances.back() * setting.density / static_cast<double>(chances.size()));
    }
    expect_solution(MeanField(poisson_law(), k).solve(setting),
                    DoubleSums(chances, k, setting.p, setting.q).solve(), 1e-10);
  }
}

TEST(MeanField, DilutedHistogramsSolveTheDoubleSums) {
  Draws draws(3);
  for (int trial = 0; trial < 150; ++trial) {
    SCOPED_TRACE(trial);
    const Histogram weights = draws.histogram(30);
    const Setting setting{draws.real(0.3, 1), draws.probability() / 3,
                          trial % 2 == 0 ? 1 : draws.real(0.3, 1)};
    const std::uint32_t k = draws.integer(0, 6);
    double total = 0;
    for (const auto& entry : weights) total += entry.second;
    std::vector<double> chances(weights.back().first + 1);
    for (const auto& [degree, weight] : weights) {
      for (std::uint32_t kept = 0; kept <= degree; ++kept) {
        chances[kept] += weight / total * choose(degree, kept) * std::pow(setting.density, kept) *
                         std::pow(1 - setting.density, degree - kept);
      }
    }
    expect_solution(MeanField(histogram_law(weights), k).solve(setting),
                    DoubleSums(chances, k, setting.p, setting.q).solve(), 1e-10);
  }
}

TEST(MeanField, BelowKTwoItIsSitePercolation) {
  // The root of s = 1 - exp(-2 s), with 40% of the nodes alive at c = 5.
  constexpr double kGiantShare = 0.79681213002002;
  const Setting setting{.p = 0.25, .q = 0.2, .density = 5};
  const double giant = 0.4 * kGiantShare;
  expect_solution(MeanField(poisson_law(), 0).solve(setting), {0.4, giant, 0.4, giant}, 1e-13);
  expect_solution(MeanField(poisson_law(), 1).solve(setting),
                  {0.4, giant, 0.4 - 0.2 * std::exp(-2.0), giant}, 1e-13);
}

TEST(MeanField, KeepsItsDigitsJustAboveAContinuousTransition) {
  const double excess = 1e-9;
  EXPECT_NEAR(MeanField(poisson_law(), 1).solve({.density = 1 + excess}).ng / excess, 2, 1e-5);
  EXPECT_NEAR(MeanField(poisson_law(), 2).solve({.density = 1 + excess}).x / excess, 2, 1e-5);
  EXPECT_EQ(MeanField(poisson_law(), 1).solve({.density = 1 - excess}).ng, 0);
  EXPECT_EQ(MeanField(poisson_law(), 2).solve({.density = 1 - excess}).x, 0);
}

TEST(MeanField, AMillionLinksThinnedToAFewHundredArePoisson) {
  const MeanField regular(regular_law(1'000'000), 300);
  const MeanField poisson(poisson_law(), 300);
  EXPECT_NEAR(poisson.solve({0.7, 0.2, 300}).n, 0.2, 1e-9);
  EXPECT_NEAR(poisson.solve({0.7, 0.2, 600}).n, 0.76, 1e-9);
  for (const double c : {300.0, 460.0, 480.0, 600.0}) {
    expect_solution(regular.solve({0.7, 0.2, c / 1e6}), poisson.solve({0.7, 0.2, c}), 1e-4);
  }
}

TEST(MeanField, ExtremeInputsGiveTheLargestRootAndOrderedSizes) {
  Draws draws(4);
  for (int trial = 0; trial < 300; ++trial) {
    SCOPED_TRACE(trial);
    const int family = trial % 3;
    const DegreeLaw law = family == 0   ? poisson_law()
                          : family == 1 ? static_law(2 + std::pow(10, draws.real(-2, 1.5)))
                                        : histogram_law(draws.histogram(1'000'000));
    const MeanField field(law, static_cast<std::uint32_t>(std::pow(900, draws.real())));
    for (int point = 0; point < 5; ++point) {
      const Setting setting{draws.probability(), std::pow(draws.probability(), 6),
                            std::pow(10, family == 2 ? -draws.probability() : draws.real(-1, 6))};
      const FieldCore core = field.core(setting);
      const auto [x, xg, n, ng] = core.solution();
      EXPECT_TRUE(0 <= xg && xg <= x && x <= 1) << x << " " << xg;
      EXPECT_TRUE(0 <= ng && ng <= n && setting.q <= n && n <= 1) << n << " " << ng;
      EXPECT_NEAR(core.f(x), 0, 1e-11);
      EXPECT_NEAR(core.g(xg), 0, 1e-11);
      for (int step = 1; step <= 50; ++step) {
        ASSERT_LE(core.f(x + (1 - x) * std::pow(step / 50.0, 3)), 1e-11) << step;
      }
    }
  }
}

// Any needs on up to four layers, whose degrees are independent or counted node by node.
FieldProblem random_problem(Draws& draws) {
  const std::uint32_t layers = draws.integer(1, 4);
  const bool directed = layers % 2 == 0 && draws.integer(0, 1) == 0;
  std::map<std::vector<std::uint32_t>, double> counts;
  for (int i = 0; i < 4; ++i) {
    std::vector<std::uint32_t> degrees(layers);
    for (std::uint32_t& degree : degrees) degree = draws.integer(0, i == 0 ? 60 : 12);
    counts[degrees] += draws.real();
  }
  FieldProblem problem{std::make_shared<JointDegrees>(
      draws.integer(0, 1) == 0 ? counted_degrees(counts, directed)
                               : independent_layers(std::vector(layers, poisson_law()), directed))};
  for (std::uint32_t layer = 0; layer < layers; ++layer) problem.k.push_back(draws.integer(0, 3));
  if (const std::uint32_t kind = draws.integer(0, 3); kind == 0) {
    problem.other_k = draws.integer(0, 9);
  } else if (kind == 1) {
    problem.by_degree = [parts = draws.integer(2, 5)](std::uint32_t k) { return k / parts; };
  }
  problem.mutual = !directed && draws.integer(0, 2) == 0;
  return problem;
}

TEST(MeanField, AnyNeedsAndLayersGiveTheLimitOfTheRounds) {
  Draws draws(7);
  for (int trial = 0; trial < 400; ++trial) {
    SCOPED_TRACE(trial);
    const MeanField field(random_problem(draws));
    const Setting setting{draws.real(0.3, 1), std::pow(draws.probability() / 2, 2),
                          std::isinf(field.max_density()) ? draws.real(1, 12) : draws.real(0.5, 1),
                          draws.probability()};
    const FieldCore core = field.core(setting);
    const auto [x, xg, n, ng] = core.solution();
    EXPECT_NEAR(n, core.rounds(2000).back(), 1e-11);
    EXPECT_TRUE(0 <= xg && xg <= x + 1e-14 && 0 <= ng && ng <= n + 1e-14 && n <= 1);
    EXPECT_TRUE(0 <= core.corona() && core.corona() <= n - setting.q + 1e-14);
  }
}

TEST(MeanField, ANeedByDegreeThatNeverRisesIsOneK) {
  for (const DegreeLaw& law : {poisson_law(), static_law(2.5), regular_law(5000)}) {
    const MeanField plain(law, 3);
    FieldProblem problem = plain.problem();
    problem.by_degree = [](std::uint32_t /*degree*/) { return 0; };
    const Setting setting{0.5, 0.05, law.max_density == 1 ? 0.002 : 10};
    const MeanField listed(problem);
    expect_solution(listed.solve(setting), plain.solve(setting), 1e-6);
    EXPECT_NEAR(listed.core(setting).corona(), plain.core(setting).corona(), 1e-6);
  }
}

TEST(MeanField, ALocalizedAttackHasItsClosedForms) {
  const auto attacked = [](const DegreeLaw& law, std::uint32_t k, const Setting& setting) {
    FieldProblem problem = MeanField(law, k).problem();
    problem.failure = Failure::kLocalized;
    return MeanField(problem).solve(setting);
  };
  for (const double p : {0.05, 0.3, 0.6, 0.99}) {
    SCOPED_TRACE(p);
    EXPECT_NEAR(attacked(regular_law(6), 3, {p}).n,
                p * MeanField(regular_law(6), 3).solve({.density = std::pow(p, 4.0 / 6)}).n, 1e-12);
    // The survivors of a Poisson graph are a Poisson graph.
    EXPECT_NEAR(attacked(poisson_law(), 1, {p, 0, 4}).ng,
                MeanField(poisson_law(), 1).solve({p, 0, 4}).ng, 1e-12);
    // Where all are reinforced, the depths must add up to the whole graph's giant.
    for (const DegreeLaw& law : {poisson_law(), static_law(2.7)}) {
      EXPECT_NEAR(attacked(law, 3, {p, 1, 2}).ng, MeanField(law, 3).solve({p, 1, 2}).ng, 1e-6);
    }
  }
}

}  // namespace
}  // namespace kperc::testing
