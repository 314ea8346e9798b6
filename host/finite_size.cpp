#include "host/finite_size.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

namespace kperc {
namespace {

constexpr int kResamplings = 400;
// Corrections to scaling are taken to fade no more slowly than N to minus this.
constexpr double kSlowestCorrection = 1.0 / 3;

struct SizeMeans {
  double nodes, at, width, peak_at, peak_width, jump, peak, duration;
};

using Sizes = std::span<const SizeMeans>;
using Quantity = double SizeMeans::*;

template <typename Pick>
SizeMeans means_of(const SizeBins& size, Pick pick) {
  JumpSums all;
  for (std::size_t index = 0; index < size.bins.size(); ++index) {
    const JumpSums& bin = size.bins[pick(index)];
    for (const auto sum : {&JumpSums::count, &JumpSums::at, &JumpSums::at_squares,
                           &JumpSums::peaked, &JumpSums::peak_at, &JumpSums::peak_at_squares,
                           &JumpSums::jump, &JumpSums::peak, &JumpSums::duration}) {
      all.*sum += bin.*sum;
    }
  }
  const auto spread = [](double count, double sum, double squares) {
    return std::sqrt(std::max(0.0, squares - sum * sum / count) / (count - 1));
  };
  return {size.nodes,
          all.at / all.count,
          spread(all.count, all.at, all.at_squares),
          all.peak_at / all.peaked,
          spread(all.peaked, all.peak_at, all.peak_at_squares),
          all.jump / all.count,
          all.peak / all.count,
          all.duration / all.count};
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

// The fewest of the largest sizes that span a factor of four, or all.
Sizes top_of(Sizes sizes) {
  std::size_t first = sizes.size() - 2;
  while (first > 0 && 4 * sizes[first].nodes > sizes.back().nodes) --first;
  return sizes.subspan(first);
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

  [[nodiscard]] const SizeMeans& smallest() const { return means_.front(); }

  // From the sizes after the `skipped` smallest, with the error of sampling alone.
  [[nodiscard]] Fitted sampled(const Estimator& estimator, std::size_t skipped = 1) const {
    const double value = estimator(Sizes(means_).subspan(skipped));
    double squares = 0;
    for (const std::vector<SizeMeans>& copy : copies_)
      squares += std::pow(estimator(Sizes(copy).subspan(skipped)) - value, 2);
    return {value, std::sqrt(squares / kResamplings)};
  }

  [[nodiscard]] Fitted decay(Quantity quantity, std::size_t skipped = 1) const {
    return sampled([=](Sizes sizes) { return decay_of(sizes, quantity); }, skipped);
  }

  [[nodiscard]] Fitted top_decay(Quantity quantity) const {
    return sampled([=](Sizes sizes) { return decay_of(top_of(sizes), quantity); });
  }

  // Leaving out the smallest size removed one term of a geometric series of corrections, and
  // keeping only the largest may show a larger one. The error takes in the rest of that series, and
  // the distance to another plausible estimator.
  [[nodiscard]] Fitted extrapolated(const Estimator& estimator, const Estimator& other) const {
    const Fitted found = sampled(estimator);
    const double step = std::pow(means_.back().nodes / means_.front().nodes,
                                 1.0 / static_cast<double>(means_.size() - 1));
    const double series = std::max(1.0, 1 / (std::pow(step, kSlowestCorrection) - 1));
    const Fitted later =
        sampled([&](Sizes sizes) { return estimator(top_of(sizes)) - estimator(sizes); });
    // fmax passes over a smallest size that lacks the quantity.
    const double drift =
        std::fmax(std::abs(estimator(means_) - found.value), std::abs(later.value) - later.error);
    return {found.value,
            std::hypot(found.error, series * drift, other(Sizes(means_).subspan(1)) - found.value)};
  }

  // Corrections that cancel over these sizes leave no drift, so it is also doubted by the share
  // `distance` of itself: that by which the sizes still miss their limit.
  [[nodiscard]] Fitted exponent(Quantity quantity, double distance) const {
    return extrapolated([=](Sizes sizes) { return decay_of(sizes, quantity); },
                        [=](Sizes sizes) { return (1 + distance) * decay_of(sizes, quantity); });
  }

 private:
  std::vector<SizeMeans> means_;
  std::vector<std::vector<SizeMeans>> copies_;
};

// Both are false for a value that is not a number.
bool surely_above(Fitted value, double bound) { return value.value - 2 * value.error > bound; }
bool surely_below(Fitted value, double bound) { return value.value + 2 * value.error < bound; }

constexpr const char* kUndecided = "the largest drop neither settles nor clearly vanishes";
// Beyond this `distance_to` the transition, the exponents are those of these sizes alone.
constexpr double kFar = 0.2;

ScalingFit unclear(std::string why) { return {.remark = std::move(why), .wants_sizes = true}; }

double distance_to(double limit, double place) {
  return std::min(1.0, std::abs(place - limit) / std::max(place, limit));
}

Fitted growth_of_duration(const Resampled& data, double distance) {
  const Fitted decay = data.exponent(&SizeMeans::duration, distance);
  return std::isfinite(decay.error) ? Fitted{-decay.value, decay.error} : Fitted{};
}

// Unclear unless its place narrows. `order` falls with N as the giant does there.
FittedTransition fit_continuous(const Resampled& data, bool by_peak, Quantity order) {
  const Quantity place = by_peak ? &SizeMeans::peak_at : &SizeMeans::at;
  const Quantity width = by_peak ? &SizeMeans::peak_width : &SizeMeans::width;
  const Fitted narrowing = data.exponent(width, 0);
  if (!surely_above(data.decay(width), 0.1) || !(narrowing.value > 2 * narrowing.error)) return {};
  const auto limit = [=](double power) {
    return [=](Sizes sizes) { return limit_of(sizes, place, power * decay_of(sizes, width)); };
  };
  const double distance = distance_to(data.sampled(limit(1)).value, data.largest().*place);
  return {.kind = TransitionKind::kContinuous,
          .by_peak = by_peak,
          .at = data.extrapolated(limit(1), limit(1 / std::max(1.1, 1 + distance))),
          .inv_nu = data.exponent(width, distance),
          .jump = {0, 0},
          .beta_over_nu = data.exponent(order, distance),
          .z = growth_of_duration(data, distance)};
}

ScalingFit alone(const Resampled& data, const FittedTransition& fit) {
  if (fit.kind == TransitionKind::kUnclear)
    return unclear("the largest drop shrinks, but the transition does not clearly narrow");
  const double place = fit.by_peak ? data.largest().peak_at : data.largest().at;
  if (distance_to(fit.at.value, place) < kFar) return {fit};
  return {
      .first = fit,
      .remark = fmt::format("the largest size has its transition at {:.3g}, far from the limit, "
                            "so the exponents may still drift and their errors are wide",
                            place),
      .wants_sizes = true};
}

// Away from a continuous transition the second component has some log N nodes.
void add_second_transition(const Resampled& data, ScalingFit& fit) {
  const SizeMeans& top = data.largest();
  if (top.peak * top.nodes <= 2 || !surely_below(data.top_decay(&SizeMeans::peak), 0.5)) return;
  // Near the point where the jump ends, the duration keeps that point's exponent up to huge sizes.
  fit.first.z.error = std::max(fit.first.z.error, fit.first.z.value / 5);
  FittedTransition second = fit_continuous(data, true, &SizeMeans::peak);
  if (second.kind == TransitionKind::kContinuous &&
      top.at - top.peak_at > top.width + 1.5 * top.peak_width) {
    second.z = {};
    // The jump nearby bends the peak's height as much as its width, but leaves less trace there.
    second.beta_over_nu.error = std::max(second.beta_over_nu.error, second.inv_nu.error);
    fit.second = second;
    return;
  }
  fit.remark = fmt::format(
      "the second component peaks near {:.3g} as at a continuous transition, but these sizes "
      "cannot "
      "tell that apart from the jump",
      top.peak_at);
  fit.wants_sizes = true;
}

ScalingFit fit_hybrid(const Resampled& data) {
  const auto limit = [&](Quantity quantity, double other) {
    return data.extrapolated([=](Sizes sizes) { return limit_of(sizes, quantity, kHybridShift); },
                             [=](Sizes sizes) { return limit_of(sizes, quantity, other); });
  };
  const Fitted at = limit(&SizeMeans::at, 1.0 / 2);
  const Fitted jump = limit(&SizeMeans::jump, 1.0 / 3);
  // The duration grows faster than in the limit for as long as the jump is settling.
  ScalingFit fit{
      {.kind = TransitionKind::kHybrid,
       .at = at,
       .inv_nu = data.exponent(&SizeMeans::width, distance_to(at.value, data.largest().at)),
       .jump = jump,
       .beta_over_nu = {0, 0},
       .z = growth_of_duration(data, distance_to(jump.value, data.smallest().jump))}};
  if (!(jump.value > 4 * jump.error) || !surely_above(fit.first.inv_nu, 0.2))
    return unclear(kUndecided);
  add_second_transition(data, fit);
  return fit;
}

// A hybrid transition's place moves by ever less than its width.
bool runs_away(const Resampled& data) {
  const Fitted speed = data.sampled([](Sizes sizes) {
    const Line line = line_through(
        top_of(sizes), [](const SizeMeans& size) { return std::log(size.nodes); },
        [](const SizeMeans& size) { return size.at; });
    return line.slope / sizes.back().width;
  });
  return surely_above(speed, 0.4) && surely_below(data.decay(&SizeMeans::jump, 0), 0);
}

// The rounds of pruning then remove a node or two each, however large the graph.
bool drops_chains(const Resampled& data) {
  const SizeMeans& top = data.largest();
  const Fitted thickening = data.sampled([](Sizes sizes) {
    return 1 - decay_of(sizes, &SizeMeans::jump) + decay_of(sizes, &SizeMeans::duration);
  });
  return top.jump * top.nodes < 3 * top.duration && surely_below(thickening, 0.07) &&
         surely_above(data.decay(&SizeMeans::jump), 0.5);
}

}  // namespace

const char* name_of(TransitionKind kind) {
  if (kind == TransitionKind::kUnclear) return "unclear";
  return kind == TransitionKind::kHybrid ? "hybrid" : "continuous";
}

ScalingFit fit_scaling(std::vector<SizeBins> sizes,
                       const std::function<std::uint32_t(std::uint32_t)>& below) {
  std::ranges::sort(sizes, {}, &SizeBins::nodes);
  if (sizes.size() < 3 || sizes.back().nodes < 4 * sizes.front().nodes) {
    return unclear(
        "a fit needs many samples at three sizes, of which the largest is four times the smallest");
  }
  const Resampled data(sizes, below);
  const SizeMeans& top = data.largest();
  if (top.jump * top.nodes < 4) {
    return unclear(
        "the giant component never drops by more than a few nodes, so there may be no transition");
  }
  // At a continuous transition the largest drop is a piece that breaks off, and so is like the peak
  // of the second component, or else a chain of a 2-core. At a hybrid one it is pruned away.
  if (top.peak < top.jump / 4) {
    if (runs_away(data)) {
      return {.remark =
                  "the jump grows with N and its place drifts towards p = 1, or towards the whole "
                  "graph along c: at infinite size any loss may destroy the core"};
    }
    if (surely_below(data.decay(&SizeMeans::jump), 0.08) ||
        surely_below(data.top_decay(&SizeMeans::jump), 0.08)) {
      return fit_hybrid(data);
    }
  }
  if (top.peak <= top.jump / 2) {
    return drops_chains(data) ? alone(data, fit_continuous(data, false, &SizeMeans::jump))
                              : unclear(kUndecided);
  }
  const Fitted ratio_decay = data.sampled([](Sizes some) {
    return decay_of(some, &SizeMeans::peak) - decay_of(some, &SizeMeans::jump);
  });
  const bool shrinks =
      surely_above(data.decay(&SizeMeans::jump, 0), 0) && data.decay(&SizeMeans::jump).value > 0;
  if (!shrinks || !surely_below(ratio_decay, 0.05)) return unclear(kUndecided);
  // In the limit both fall as the giant does. Once they are nearly one piece, the drop is closer.
  const Quantity order = top.peak > 0.9 * top.jump ? &SizeMeans::jump : &SizeMeans::peak;
  FittedTransition fit = fit_continuous(data, true, order);
  // A peak that seems to narrow faster than N^-1/2 was noise at the smaller sizes.
  if (!(fit.inv_nu.value < 0.6) && top.peak > 0.8 * top.jump)
    fit = fit_continuous(data, false, order);
  // A piece breaks off at once, so the duration does not diverge.
  fit.z = {};
  fit.beta_over_nu.error = std::hypot(fit.beta_over_nu.error, ratio_decay.value / 3);
  return alone(data, fit);
}

}  // namespace kperc
