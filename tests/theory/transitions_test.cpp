#include "host/transitions.hpp"

#include <algorithm>
#include <numbers>

#include "tests/theory/cases.hpp"

namespace kperc::testing {
namespace {

// A line through the phase diagram.
struct Line {
  MeanField field;
  Setting setting;
  Control control;

  [[nodiscard]] FieldLine line() const { return {field, setting, control}; }
  [[nodiscard]] Solution at(double value) const { return field.solve(line().at(value)); }
  [[nodiscard]] std::vector<Transition> transitions() const { return find_transitions(line()); }

  // The same model as a mixture of two equal needs, for which no closed form is used.
  [[nodiscard]] Line as_mixture() const {
    FieldProblem problem = field.problem();
    problem.other_k = problem.k.front();
    return {MeanField(problem), {setting.p, setting.q, setting.density, 0.25}, control};
  }
};

Line poisson_line(double q) { return {{poisson_law(), 3}, {.q = q}, Control::kDensity}; }

// A few hubs form a core of their own first, so the solution can jump twice.
Histogram with_rare_hubs(Draws& draws) {
  return {{draws.integer(6, 14), 1}, {draws.integer(500, 2000), draws.real(1e-4, 1e-3)}};
}

Line random_line(Draws& draws, int trial) {
  const int family = trial % 4;
  const DegreeLaw law =
      family == 0   ? poisson_law()
      : family == 1 ? static_law(draws.real(3.3, 8))
                    : histogram_law(family == 2 ? draws.histogram(300) : with_rare_hubs(draws));
  return {{law, draws.integer(1, 7)},
          {draws.real(0.4, 1), std::pow(draws.probability() / 2, 2),
           family < 2 ? draws.real(1, 15) : 1},
          static_cast<Control>(trial % 3)};
}

// How far x rises within 1e-11 of the steepest place between `low` and `high`.
double steepest_rise(const Line& line, double low, double high) {
  double bottom = line.at(low).x;
  double top = line.at(high).x;
  while (high - low > 1e-11) {
    const double middle = (low + high) / 2;
    const double x = line.at(middle).x;
    const bool lower = x - bottom > top - x;
    (lower ? high : low) = middle;
    (lower ? top : bottom) = x;
  }
  return top - bottom;
}

TEST(Transitions, TheBranchIsRightABillionthFromAJump) {
  const std::vector<Line> lines{poisson_line(0),
                                poisson_line(0.05),
                                poisson_line(0.08),
                                {{poisson_law(), 400}, {.q = 0.1, .density = 1000}, Control::kP},
                                {{regular_law(10), 4}, {.q = 0.03}, Control::kP},
                                {{regular_law(1'000'000), 200}, {.q = 0.1}, Control::kDensity},
                                {{static_law(4), 5}, {.q = 0.005, .density = 12}, Control::kP}};
  for (const Line& line : lines) {
    const std::vector<Transition> found = line.transitions();
    ASSERT_FALSE(found.empty());
    const Transition& jump = found.back();
    SCOPED_TRACE(jump.at);
    ASSERT_TRUE(jump.hybrid);
    EXPECT_GT(jump.above.x - jump.below.x, 0.05);
    const double step = 1e-9 * std::min(jump.at, 1.0);
    expect_solution(line.at(jump.at - step), jump.below, 1e-7);
    // Above a jump the solution rises like a square root.
    expect_solution(line.at(jump.at + step), jump.above, 1e-4);
    EXPECT_GT(line.at(jump.at + step).x, jump.above.x);
  }
}

TEST(Transitions, AreAllThatTheSolutionHas) {
  Draws draws(5);
  std::map<int, int> lines_by_jumps;
  for (int trial = 0; trial < 360; ++trial) {
    SCOPED_TRACE(trial);
    const Line line = random_line(draws, trial);
    const double end = line.control == Control::kDensity && trial % 4 < 2 ? 60 : 1;
    std::vector<double> edges{0};
    int jumps = 0;
    for (const auto& [hybrid, at, below, above] : line.transitions()) {
      ASSERT_GE(at, edges.back());
      if (at >= end || at == 0) continue;
      edges.push_back(at);
      jumps += hybrid ? 1 : 0;
      expect_solution(line.at(at * (1 - 1e-10)), below, 1e-5);
      expect_solution(line.at(at * (1 + 1e-10)), above, 1e-3);
      EXPECT_EQ(hybrid, above.x > below.x);
    }
    ++lines_by_jumps[jumps];
    edges.push_back(end);
    for (std::size_t i = 1; i < edges.size(); ++i) {
      const double low = edges[i - 1] + 1e-7;
      const double width = edges[i] - 1e-7 - low;
      EXPECT_EQ(line.at(low).xg > 0, line.at(low + width).xg > 0) << low;
      for (int part = 0; part < 4; ++part) {
        EXPECT_LT(steepest_rise(line, low + width * part / 4, low + width * (part + 1) / 4), 1e-5);
      }
    }
  }
  for (const int jumps : {0, 1, 2}) EXPECT_GT(lines_by_jumps[jumps], 0) << jumps;
}

TEST(Transitions, AScanFindsThoseOfTheClosedForm) {
  Draws draws(6);
  for (int trial = 0; trial < 100; ++trial) {
    SCOPED_TRACE(trial);
    const Line line = random_line(draws, trial);
    const Line mixture = line.as_mixture();
    const double place = draws.real();
    expect_solution(mixture.at(place), line.at(place), 1e-11);
    std::vector<Transition> expected = line.transitions();
    std::erase_if(expected, [](const Transition& transition) { return transition.at == 0; });
    const std::vector<Transition> found = mixture.transitions();
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
      EXPECT_EQ(found[i].hybrid, expected[i].hybrid);
      EXPECT_NEAR(found[i].at, expected[i].at, 1e-9 * expected[i].at);
      expect_solution(found[i].below, expected[i].below, 2e-6);
      expect_solution(found[i].above, expected[i].above, 2e-6);
    }
  }
}

TEST(Transitions, AMixtureOfTwoAndThreeIsTricriticalAtAHalf) {
  FieldProblem problem = MeanField(poisson_law(), 3).problem();
  problem.other_k = 2;
  const MeanField field(problem);
  for (const double f : {0.49, 0.4999, 0.5, 0.5001, 0.51}) {
    const std::vector<Transition> found = find_transitions({field, {.density = 10, .f = f}});
    ASSERT_EQ(found.size(), 1) << f;
    EXPECT_EQ(found[0].hybrid, f < 0.5) << f;
    EXPECT_NEAR(found[0].at, 0.1 / f, f < 0.5 ? 0.5 - f : 1e-10) << f;
  }
}

TEST(Transitions, TwoCoreIsBornAtTheMolloyReedThreshold) {
  const std::vector<Transition> found = find_transitions({{regular_law(5), 2}});
  ASSERT_EQ(found.size(), 1);
  EXPECT_FALSE(found[0].hybrid);
  EXPECT_NEAR(found[0].at, 0.25, 1e-14);
}

TEST(Transitions, AGraphThatIsItsOwnCoreUnravelsAtTheFirstFailure) {
  // x = q + (1 - q) x^2 has the roots q / (1 - q) and 1.
  const MeanField field(regular_law(3), 3);
  const Transition jump = find_transitions({field, {.q = 0.2}}).back();
  EXPECT_TRUE(jump.hybrid);
  EXPECT_EQ(jump.at, 1);
  EXPECT_NEAR(jump.below.x, 0.25, 1e-12);
  EXPECT_EQ(jump.above.ng, 1);
  EXPECT_NEAR(find_critical_points({field}).cusp.value_or(PhasePoint{}).q, 0.5, 1e-14);
}

TEST(Transitions, HubsLeaveNoneBelowGammaThree) {
  const MeanField field(static_law(2.5), 3);
  for (const double q : {0.0, 0.1}) {
    EXPECT_TRUE(find_transitions({field, {.q = q, .density = 10}}).empty());
    EXPECT_TRUE(ever_percolates({field, {.q = q, .density = 10}}));
  }
  EXPECT_FALSE(find_critical_points({field, {.density = 10}}).cusp);
}

TEST(CriticalPoints, CuspOfThePoissonThreeCoreIsExact) {
  const PhasePoint cusp = find_critical_points(poisson_line(0).line()).cusp.value_or(PhasePoint{});
  EXPECT_NEAR(cusp.q, 1 - std::numbers::e / 3, 1e-14);
  EXPECT_NEAR(cusp.at, 3, 1e-13);
}

TEST(CriticalPoints, SeparateTheThreeRegimes) {
  const std::vector<Line> lines{poisson_line(0),
                                {{poisson_law(), 200}, {.p = 0.8}, Control::kDensity},
                                {{regular_law(10), 4}, {}, Control::kP},
                                {{regular_law(10), 4}, {}, Control::kDensity},
                                {{static_law(5), 4}, {.density = 10}, Control::kP}};
  for (Line line : lines) {
    const CriticalPoints points = find_critical_points(line.line());
    const auto kinds_at = [&](double q) {
      line.setting.q = q;
      std::vector<bool> hybrid;
      for (const Transition& transition : line.transitions()) hybrid.push_back(transition.hybrid);
      return hybrid;
    };
    const double q_t = points.junction.value_or(PhasePoint{}).q;
    const double q_c = points.cusp.value_or(PhasePoint{}).q;
    SCOPED_TRACE(q_c);
    EXPECT_EQ(kinds_at(q_t - 1e-7), (std::vector{true}));
    EXPECT_EQ(kinds_at(q_t + 1e-7), (std::vector{false, true}));
    EXPECT_EQ(kinds_at(q_c - 1e-7), (std::vector{false, true}));
    EXPECT_EQ(kinds_at(q_c + 1e-7), (std::vector{false}));

    // A scan takes seconds, so only two of the lines get one.
    if (line.control != Control::kDensity || line.field.problem().k.front() > 10) continue;
    const CriticalPoints scanned = find_critical_points(line.as_mixture().line());
    for (const auto member : {&CriticalPoints::junction, &CriticalPoints::cusp}) {
      const PhasePoint expected = (points.*member).value_or(PhasePoint{});
      EXPECT_NEAR((scanned.*member).value_or(PhasePoint{}).q, expected.q, 1e-7);
      EXPECT_NEAR((scanned.*member).value_or(PhasePoint{}).at, expected.at, 1e-6);
    }
  }
}

}  // namespace
}  // namespace kperc::testing
