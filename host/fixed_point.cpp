// Iteration from above cannot pass a fixed point, but it crawls near a transition. There it takes
// Newton's steps, damped until the map is as good as linear along them, so they pass none either.
#include "host/fixed_point.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "host/numerics.hpp"

namespace kperc {
namespace {

// Entry [j][i] is the slope of entry i of the image in entry j.
using Slopes = std::vector<Chances>;

// Solves ((1 + damping) I - slopes) h = b. Slopes are never negative, so the pivots are all
// positive exactly if their largest eigenvalue is below 1 + damping; otherwise there is no result.
std::optional<Chances> solve_damped(const Slopes& slopes, double damping, Chances b) {
  const std::size_t size = b.size();
  std::vector<Chances> rows(size, Chances(size));
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) rows[i][j] = -slopes[j][i];
    rows[i][i] = (1 + rows[i][i]) + damping;
  }
  for (std::size_t pivot = 0; pivot < size; ++pivot) {
    if (!(rows[pivot][pivot] > 0)) return std::nullopt;
    for (std::size_t i = pivot + 1; i < size; ++i) {
      const double factor = rows[i][pivot] / rows[pivot][pivot];
      for (std::size_t j = pivot; j < size; ++j) rows[i][j] -= factor * rows[pivot][j];
      b[i] -= factor * b[pivot];
    }
  }
  for (std::size_t i = size; i-- > 0;) {
    for (std::size_t j = i + 1; j < size; ++j) b[i] -= rows[i][j] * b[j];
    b[i] /= rows[i][i];
  }
  return b;
}

class Iteration {
 public:
  Iteration(const RisingMap& map, Chances x, Rounding rounding)
      : map_(map), rounding_(rounding), x_(std::move(x)), image_(image_of(x_)) {}

  Chances finish() {
    // Special functions can be this far off, and then the steps would never end.
    constexpr double kNoise = 1e-11;
    int leaps_in_noise = 30;
    int leaps = 1000;
    // Slopes cost as much as a plain step for each entry, so that many slow ones come first.
    std::size_t slow_steps = 0;
    double last = kInfinity;
    for (double size = gap(image_, x_); size > 0; last = std::exchange(size, gap(image_, x_))) {
      if (size > last / 4 && ++slow_steps > x_.size()) {
        if (--leaps < 0 || (gap(image_, x_, kNoise) == 0 && --leaps_in_noise < 0)) break;
        slow_steps = 0;
        leap(size);
      }
      x_ = std::move(image_);
      image_ = image_of(x_);
    }
    return image_;
  }

 private:
  [[nodiscard]] Chances image_of(const Chances& x) const {
    constexpr double kVanished = 1e-30;
    Chances image = map_(x);
    for (double& entry : image) entry = entry < kVanished ? 0 : std::min(entry, 1.0);
    return image;
  }

  [[nodiscard]] Chances scales() const {
    return rounding_ == Rounding::kOwnSize ? x_ : Chances(x_.size(), std::ranges::max(x_));
  }

  // The largest difference, beyond what rounding explains.
  [[nodiscard]] double gap(const Chances& a, const Chances& b, double error = 2e-15) const {
    const Chances scale = scales();
    double largest = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
      largest = std::max(largest, std::abs(a[i] - b[i]) - error * scale[i]);
    }
    return largest;
  }

  [[nodiscard]] Slopes slopes() const {
    const Chances scale = scales();
    Slopes slopes(x_.size(), Chances(x_.size()));
    for (std::size_t j = 0; j < x_.size(); ++j) {
      if (x_[j] == 0) continue;
      Chances low = x_;
      Chances high = x_;
      low[j] = std::max(0.0, x_[j] - 1e-5 * scale[j]);
      high[j] = std::min(1.0, x_[j] + 1e-5 * scale[j]);
      std::ranges::transform(map_(high), map_(low), slopes[j].begin(),
                             [&](double a, double b) { return (a - b) / (high[j] - low[j]); });
    }
    return slopes;
  }

  // Makes the end of the longest sound step the image, if there is one longer than a plain step.
  void leap(double size) {
    const Slopes linear = slopes();
    Chances residual(x_.size());
    std::ranges::transform(image_, x_, residual.begin(), std::minus());
    // The image of a share of a step, if the slopes foretell it.
    const auto landing = [&](const Chances& step, double share) -> std::optional<Chances> {
      Chances end = x_;
      Chances foretold = image_;
      for (std::size_t j = 0; j < x_.size(); ++j) {
        // Two checks of a longer step could both pass by chance, with a pair of roots between.
        const double longest = x_[j] * (x_[j] > 1e-6 ? 0.25 : 0.9375);
        const double move = share * std::clamp(step[j], -longest, 1 - x_[j]);
        end[j] += move;
        for (std::size_t i = 0; i < x_.size(); ++i) foretold[i] += linear[j][i] * move;
      }
      end = image_of(end);
      return gap(end, foretold) <= 0.3 * size ? std::optional(end) : std::nullopt;
    };
    for (double damping = 0; damping < 1;) {
      const std::optional<Chances> step = solve_damped(linear, damping, residual);
      const std::optional<Chances> end = step ? landing(*step, 1) : std::nullopt;
      if (end && landing(*step, 0.5)) {
        image_ = *end;
        return;
      }
      damping = damping_ = damping == 0 ? std::max(damping_ / 4, 1e-16) : 2 * damping;
    }
  }

  const RisingMap& map_;
  Rounding rounding_;
  Chances x_;
  Chances image_;
  // The last that was needed.
  double damping_ = 1;
};

}  // namespace

Chances largest_fixed_point(const RisingMap& map, Chances x, Rounding rounding) {
  return Iteration(map, std::move(x), rounding).finish();
}

bool grows_from_zero(const RisingMap& map, std::size_t size) {
  Slopes slopes;
  for (std::size_t j = 0; j < size; ++j) {
    Chances probe(size);
    probe[j] = kInfinitesimal;
    for (double& entry : slopes.emplace_back(map(probe))) entry /= kInfinitesimal;
  }
  // The damping makes an eigenvalue of exactly 1 count as no growth.
  return !solve_damped(slopes, 1e-100, Chances(size));
}

}  // namespace kperc
