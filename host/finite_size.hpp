// From samples at several sizes to the transition at infinite size; docs/scaling.md states the
// rules.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace kperc {

// Over some samples that are independent of all others.
struct JumpSums {
  double count = 0;
  double at = 0;
  double at_squares = 0;
  // Those that had a second component, over which the next two are summed.
  double peaked = 0;
  double peak_at = 0;
  double peak_at_squares = 0;
  double jump = 0;
  double peak = 0;
  double duration = 0;
};

struct SizeBins {
  double nodes = 0;
  std::vector<JumpSums> bins;
};

enum class TransitionKind { kUnclear, kHybrid, kContinuous };

const char* name_of(TransitionKind kind);

// Not a number where there is no value.
struct Fitted {
  double value = std::numeric_limits<double>::quiet_NaN();
  double error = std::numeric_limits<double>::quiet_NaN();
};

struct FittedTransition {
  TransitionKind kind = TransitionKind::kUnclear;
  // Whether the peak of the second component located it, and not the largest drop.
  bool by_peak = false;
  Fitted at;
  Fitted inv_nu;
  Fitted jump;
  // At the transition the giant falls as N to minus the first, and the duration grows as N^z.
  Fitted beta_over_nu;
  Fitted z;
};

struct ScalingFit {
  FittedTransition first;
  // The continuous transition below a jump.
  std::optional<FittedTransition> second;
  // Why it is unclear, or what else the sizes show.
  std::string remark;
  bool wants_sizes = false;
};

// The mean place of a hybrid transition, and its jump, approach their limits as N to minus this.
inline constexpr double kHybridShift = 2.0 / 3;

// `below` draws a uniform number below its argument.
ScalingFit fit_scaling(std::vector<SizeBins> sizes,
                       const std::function<std::uint32_t(std::uint32_t)>& below);

}  // namespace kperc
