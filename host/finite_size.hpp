// From samples at several sizes to the transition at infinite size; docs/scaling.md states the
// rules.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace kperc {

// Over some samples that are independent of all others.
struct JumpSums {
  double count = 0;
  double at = 0;
  double at_squares = 0;
  double peak_at = 0;
  double peak_at_squares = 0;
  double jump = 0;
  double peak = 0;
};

struct SizeBins {
  double nodes = 0;
  std::vector<JumpSums> bins;
};

enum class TransitionKind { kUnclear, kHybrid, kContinuous };

struct Fitted {
  double value = 0;
  double error = 0;
};

struct ScalingFit {
  TransitionKind kind = TransitionKind::kUnclear;
  Fitted at;
  Fitted inv_nu;
  Fitted jump;
  // Why it is unclear, or what else the sizes show.
  std::string remark;
};

// The mean place of a hybrid transition, and its jump, approach their limits as N to minus this.
inline constexpr double kHybridShift = 2.0 / 3;

// `below` draws a uniform number below its argument.
ScalingFit fit_scaling(std::vector<SizeBins> sizes,
                       const std::function<std::uint32_t(std::uint32_t)>& below);

}  // namespace kperc
