// Samples made from scaling laws, for verdicts that simulations reach only at great cost.
#include "host/finite_size.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace kperc {
namespace {

// A jump of 0.05 at 0.3, and a second component that peaks at `second` and falls as N^-decay.
ScalingFit fit_of_jump(double second, double decay) {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  std::vector<SizeBins> sizes;
  for (const double nodes : {4e3, 16e3, 64e3, 256e3}) {
    SizeBins& size = sizes.emplace_back(SizeBins{nodes});
    const double root = std::cbrt(nodes);
    for (int sample = 0; sample < 200; ++sample) {
      const double at = 0.3 - 0.5 / root / root + 0.7 * normal(random) / std::sqrt(nodes);
      const double peak_at = second + (0.5 + 0.3 * normal(random)) / root;
      size.bins.push_back({.count = 1,
                           .at = at,
                           .at_squares = at * at,
                           .peaked = 1,
                           .peak_at = peak_at,
                           .peak_at_squares = peak_at * peak_at,
                           .jump = 0.05 + 0.1 * normal(random) / root,
                           .peak = 0.05 * std::pow(nodes, -decay),
                           .duration = root * (2 + 0.3 * normal(random))});
    }
  }
  return fit_scaling(sizes, [&](std::uint32_t bound) { return random() % bound; });
}

TEST(FiniteSize, ADoubleTransitionGivesBothOnceTheyAreApart) {
  const ScalingFit apart = fit_of_jump(0.24, 1.0 / 3);
  EXPECT_EQ(apart.first.kind, TransitionKind::kHybrid);
  EXPECT_NEAR(apart.first.at.value, 0.3, 0.001);
  ASSERT_TRUE(apart.second);
  EXPECT_NEAR(apart.second->at.value, 0.24, 0.005);
  EXPECT_NEAR(apart.second->beta_over_nu.value, 1.0 / 3, 0.01);

  const ScalingFit close = fit_of_jump(0.29, 1.0 / 3);
  EXPECT_EQ(close.first.kind, TransitionKind::kHybrid);
  EXPECT_FALSE(close.second || close.remark.empty());
}

TEST(FiniteSize, SmallComponentsAreNoSecondTransition) {
  const ScalingFit fit = fit_of_jump(0.24, 0.7);
  EXPECT_EQ(fit.first.kind, TransitionKind::kHybrid);
  EXPECT_FALSE(fit.second);
  EXPECT_EQ(fit.remark, "");
}

}  // namespace
}  // namespace kperc
