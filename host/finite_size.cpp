#include "host/finite_size.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace kperc {
namespace {

constexpr int kResamplings = 400;
// Corrections to scaling are taken to fade no more slowly than N to minus this.
constexpr double kSlowestCorrection = 1.0 / 3;

struct SizeMeans {
  double nodes, at, width, peak_at, peak_width, jump, peak;
};

using Sizes = std::span<const SizeMeans>;
using Quantity = double SizeMeans::*;

template <typename Pick>
SizeMeans means_of(const SizeBins& size, Pick pick) {
  JumpSums all;
  for (std::size_t index = 0; index < size.bins.size(); ++index) {
    const JumpSums& bin = size.bins[pick(index)];
    for (const auto sum :
         {&JumpSums::count, &JumpSums::at, &JumpSums::at_squares, &JumpSums::peak_at,
          &JumpSums::peak_at_squares, &JumpSums::jump, &JumpSums::peak}) {
      all.*sum += bin.*sum;
    }
  }
  const auto spread = [&](double sum, double squares) {
    return std::sqrt(std::max(0.0, squares - sum * sum / all.count) / (all.count - 1));
  };
  return {size.nodes,
          all.at / all.count,
          spread(all.at, all.at_squares),
          all.peak_at / all.count,
          spread(all.peak_at, all.peak_at_squares),
          all.jump / all.count,
          all.peak / all.count};
}

struct Line {
  double intercept;
  double slope;
};

// By least squares, with the same weight for every size, since the small ones are the most biased.
template <typename X, typename Y>
Line line_through(Sizes sizes, X x_of, Y y_of) {
  double x = 0;
  double y = 0;
  for (const SizeMeans& size : sizes) {
    x += x_of(size) / static_cast<double>(sizes.size());
    y += y_of(size) / static_cast<double>(sizes.size());
  }
  double products = 0;
  double squares = 0;
  for (const SizeMeans& size : sizes) {
    products += (x_of(size) - x) * (y_of(size) - y);
    squares += (x_of(size) - x) * (x_of(size) - x);
  }
  return {y - x * products / squares, products / squares};
}

// The exponent in quantity ~ N^-exponent.
double decay_of(Sizes sizes, Quantity quantity) {
  return -line_through(
              sizes, [](const SizeMeans& size) { return std::log(size.nodes); },
              [=](const SizeMeans& size) { return std::log(size.*quantity); })
              .slope;
}

double limit_of(Sizes sizes, Quantity quantity, double exponent) {
  return line_through(
             sizes, [=](const SizeMeans& size) { return std::pow(size.nodes, -exponent); },
             [=](const SizeMeans& size) { return size.*quantity; })
      .intercept;
}

class Resampled {
 public:
  using Estimator = std::function<double(Sizes)>;

  Resampled(const std::vector<SizeBins>& sizes,
            const std::function<std::uint32_t(std::uint32_t)>& below)
      : copies_(kResamplings) {
    for (const SizeBins& size : sizes) {
      means_.push_back(means_of(size, [](std::size_t index) { return index; }));
      for (std::vector<SizeMeans>& copy : copies_)
        copy.push_back(means_of(size, [&](std::size_t) { return below(size.bins.size()); }));
    }
  }

  [[nodiscard]] const SizeMeans& largest() const { return means_.back(); }

  // From all sizes but the smallest, with the error of sampling alone.
  [[nodiscard]] Fitted sampled(const Estimator& estimator) const {
    const double value = estimator(Sizes(means_).subspan(1));
    double squares = 0;
    for (const std::vector<SizeMeans>& copy : copies_)
      squares += std::pow(estimator(Sizes(copy).subspan(1)) - value, 2);
    return {value, std::sqrt(squares / kResamplings)};
  }

  [[nodiscard]] Fitted decay(Quantity quantity) const {
    return sampled([=](Sizes sizes) { return decay_of(sizes, quantity); });
  }

  // Leaving out the smallest size removed one term of a geometric series of corrections. The error
  // takes in the rest of that series, and the distance to another plausible estimator.
  [[nodiscard]] Fitted extrapolated(const Estimator& estimator, const Estimator& other) const {
    const Fitted found = sampled(estimator);
    const double step = std::pow(means_.back().nodes / means_.front().nodes,
                                 1.0 / static_cast<double>(means_.size() - 1));
    const double series = std::max(1.0, 1 / (std::pow(step, kSlowestCorrection) - 1));
    return {found.value, std::hypot(found.error, series * (estimator(means_) - found.value),
                                    other(Sizes(means_).subspan(1)) - found.value)};
  }

  [[nodiscard]] Fitted exponent(Quantity width) const {
    const auto estimator = [=](Sizes sizes) { return decay_of(sizes, width); };
    return extrapolated(estimator, estimator);
  }

 private:
  std::vector<SizeMeans> means_;
  std::vector<std::vector<SizeMeans>> copies_;
};

// Both are false for a value that is not a number.
bool surely_above(Fitted value, double bound) { return value.value - 2 * value.error > bound; }
bool surely_below(Fitted value, double bound) { return value.value + 2 * value.error < bound; }

ScalingFit fit_hybrid(const Resampled& data) {
  const SizeMeans& top = data.largest();
  // Away from a continuous transition the second component has some log N nodes.
  const bool peaks = top.peak * top.nodes > 2 && !surely_above(data.decay(&SizeMeans::peak), 0.55);
  if (peaks && std::abs(top.at - top.peak_at) < 3 * (top.width + top.peak_width)) {
    return {.remark =
                "the giant jumps, but the second component grows as at a continuous transition, "
                "too close by to tell apart"};
  }
  const auto limit = [&](Quantity quantity, double other) {
    return data.extrapolated([=](Sizes sizes) { return limit_of(sizes, quantity, kHybridShift); },
                             [=](Sizes sizes) { return limit_of(sizes, quantity, other); });
  };
  ScalingFit fit{TransitionKind::kHybrid, limit(&SizeMeans::at, 1.0 / 2),
                 data.exponent(&SizeMeans::width), limit(&SizeMeans::jump, 1.0 / 3)};
  if (!(fit.jump.value > 5 * fit.jump.error) || !surely_above(fit.inv_nu, 0.2))
    return {.remark = "the largest drop neither settles nor clearly vanishes"};
  if (peaks)
    fit.remark =
        "the peak of the second component suggests a continuous transition too, near peak_at";
  return fit;
}

ScalingFit fit_continuous(const Resampled& data) {
  const auto limit = [](double power) {
    return [=](Sizes sizes) {
      return limit_of(sizes, &SizeMeans::peak_at, power * decay_of(sizes, &SizeMeans::peak_width));
    };
  };
  ScalingFit fit{TransitionKind::kContinuous, data.extrapolated(limit(1), limit(1.1)),
                 data.exponent(&SizeMeans::peak_width)};
  if (!surely_above(fit.inv_nu, 0.1))
    return {.remark =
                "the largest drop shrinks, but the peak of the second component does not clearly "
                "narrow"};
  return fit;
}

}  // namespace

ScalingFit fit_scaling(std::vector<SizeBins> sizes,
                       const std::function<std::uint32_t(std::uint32_t)>& below) {
  std::ranges::sort(sizes, {}, &SizeBins::nodes);
  if (sizes.size() < 3 || sizes.back().nodes < 4 * sizes.front().nodes) {
    return {.remark =
                "a fit needs many samples at three sizes, of which the largest is four times the "
                "smallest"};
  }
  const Resampled data(sizes, below);
  const SizeMeans& top = data.largest();
  if (top.jump * top.nodes < 4)
    return {.remark =
                "the giant component never drops by more than a few nodes, so there may be no "
                "transition"};
  // At a continuous transition the largest drop is a piece that breaks off, and so is like the peak
  // of the second component. At a hybrid one it is pruned away, and leaves no such piece.
  const Fitted jump_decay = data.decay(&SizeMeans::jump);
  if (top.peak < top.jump / 4 && surely_below(jump_decay, 0.08)) return fit_hybrid(data);
  const Fitted ratio_decay = data.sampled([](Sizes some) {
    return decay_of(some, &SizeMeans::peak) - decay_of(some, &SizeMeans::jump);
  });
  if (top.peak > top.jump / 2 && surely_above(jump_decay, 0) && surely_below(ratio_decay, 0.05))
    return fit_continuous(data);
  return {.remark = "the largest drop neither settles nor clearly vanishes"};
}

}  // namespace kperc
