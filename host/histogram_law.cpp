// The law of a list of degrees: a mixture of binomial laws.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "host/binomial.hpp"
#include "host/degree_law.hpp"
#include "host/numerics.hpp"

namespace kperc {
namespace {

// Every sign change of a function that starts positive, given samples that resolve its shape. A
// pair of roots between two samples shows as a dip towards zero, which is searched.
std::vector<double> sign_changes(const RealFunction& function, std::span<const Sample> samples) {
  std::vector<double> roots;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const Sample before = samples[i - 1];
    const Sample here = samples[i];
    const double sign = here.value > 0 ? 1 : -1;
    if (sign * before.value < 0) {
      roots.push_back(find_root(function, before, here));
      continue;
    }
    if (i + 1 == samples.size()) break;
    const Sample after = samples[i + 1];
    if (sign * before.value <= sign * here.value || sign * after.value < sign * here.value)
      continue;
    Sample dip =
        find_maximum([&](double y) { return -sign * function(y); }, before.at, after.at, 20);
    if (dip.value <= 0) continue;
    dip.value *= -sign;
    roots.push_back(find_root(function, before, dip));
    roots.push_back(find_root(function, dip, after));
  }
  return roots;
}

class HistogramCounts final : public CountLaw {
 public:
  // Positive weights, by rising degree.
  HistogramCounts(std::vector<double> degrees, std::vector<double> weights)
      : degrees_(std::move(degrees)), weights_(std::move(weights)), from_(degrees_.size() + 1) {
    for (std::size_t i = degrees_.size(); i-- > 0;) {
      from_[i] = from_[i + 1] + weights_[i];
      mean_ += weights_[i] * degrees_[i];
    }
    // Dividing the sums keeps the first at exactly 1, on which the root x = 1 depends.
    const double total = from_.front();
    for (double& weight : weights_) weight /= total;
    for (double& share : from_) share /= total;
    mean_ /= total;
  }

  [[nodiscard]] double mean() const override { return mean_; }

  [[nodiscard]] DegreeWeights listed() const override {
    DegreeWeights list;
    for (std::size_t i = 0; i < degrees_.size(); ++i) list.emplace_back(degrees_[i], weights_[i]);
    return list;
  }

  [[nodiscard]] double mass(std::uint32_t s, double y) const override {
    if (y < 1) return mix(s, y, false);
    const std::size_t i = first_from(s);
    return i < degrees_.size() && degrees_[i] == s ? weights_[i] : 0;
  }

  [[nodiscard]] double tail(std::uint32_t m, double y) const override {
    return y < 1 ? std::min(1.0, mix(m - 1, y, true)) : from_[first_from(m)];
  }

  // The slope of the tail is a mixture of beta densities. In log-odds each is at least 1 / sqrt(m)
  // wide, and all rise below the peak of the highest degree and fall above that of the lowest.
  [[nodiscard]] std::vector<double> inflections(std::uint32_t m) const override {
    const std::size_t first = first_from(m);
    if (first == degrees_.size()) return {0};
    if (degrees_.back() == m) return {};
    const auto peak = [&](double degree) { return std::log((m - 1) / (degree - m + 1e-9)); };
    if (first + 1 == degrees_.size()) return {(m - 1) / (degrees_.back() - 1)};
    const RealFunction curvature = [&](double y) {
      const double rising = (m - 1.0) * mass(m, y);
      const double falling = (m + 1.0) * mass(m + 1, y);
      return rising == falling ? 0 : (rising - falling) / (rising + falling);
    };
    const double step = 0.2 / std::sqrt(m);
    const double start = peak(degrees_.back()) - step;
    const auto steps = static_cast<std::size_t>((peak(degrees_[first]) - start) / step) + 2;
    std::vector<Sample> samples;
    for (std::size_t i = 0; i <= steps; ++i) {
      const double y = 1 / (1 + std::exp(-start - static_cast<double>(i) * step));
      const double value = curvature(y);
      if (value != 0) samples.push_back({y, value});
    }
    return sign_changes(curvature, samples);
  }

 private:
  [[nodiscard]] std::size_t first_from(double degree) const {
    return std::lower_bound(degrees_.begin(), degrees_.end(), degree) - degrees_.begin();
  }

  // P(S > s) or P(S = s), for y < 1.
  [[nodiscard]] double mix(double s, double y, bool want_above) const {
    // Below these degrees P(S >= s) < 1e-200, and above them P(S <= s) < 1e-25.
    const double fewest = s == 0 ? 0 : s / std::numbers::e * std::exp(-460 / s) / y;
    const std::size_t end = first_from((s + 12 * std::sqrt(s + 1) + 60) / y);
    double sum = 0;
    BinomialWalk walk(y, want_above);
    for (std::size_t i = first_from(std::max(s, fewest)); i < end; ++i) {
      walk.move_to(degrees_[i], s);
      sum += weights_[i] * (want_above ? walk.above() : walk.mass());
    }
    return want_above ? sum + from_[end] : sum;
  }

  std::vector<double> degrees_;
  std::vector<double> weights_;
  // The weight of each degree and all higher ones.
  std::vector<double> from_;
  double mean_ = 0;
};

// The law of a node's degree, or of its other links when it is reached along one.
std::shared_ptr<const CountLaw> counts_of(const DegreeWeights& pairs, bool excess) {
  std::vector<double> degrees;
  std::vector<double> weights;
  for (const auto& [degree, weight] : pairs) {
    if (weight <= 0 || (excess && degree == 0)) continue;
    degrees.push_back(excess ? degree - 1 : degree);
    weights.push_back(excess ? weight * degree : weight);
  }
  // With no links at all this is the limit of a vanishing density.
  if (degrees.empty()) {
    degrees.push_back(0);
    weights.push_back(1);
  }
  return std::make_shared<HistogramCounts>(std::move(degrees), std::move(weights));
}

}  // namespace

DegreeLaw histogram_law(const DegreeWeights& weights) {
  return {counts_of(weights, false), counts_of(weights, true), 1};
}

}  // namespace kperc
