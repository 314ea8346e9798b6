#include "host/single_need.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "host/demand.hpp"
#include "host/numerics.hpp"

namespace kperc {
namespace {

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

SingleNeed::SingleNeed(DegreeLaw law, std::uint32_t k)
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

double SingleNeed::support(double y) const { return law_.excess->at_least(others_, y); }

double SingleNeed::support_slope(double y) const {
  if (others_ == 0) return 0;
  if (y > 0) return others_ * law_.excess->mass(others_, y) / y;
  return others_ == 1 ? law_.excess->mean() : law_.excess->initial_slope(others_);
}

double SingleNeed::f_slope(const Setting& setting, double x) const {
  const double scale = setting.ordinary() * setting.density;
  return scale > 0 ? scale * support_slope(setting.density * x) - 1 : -1;
}

double SingleNeed::branching(const Setting& setting, double x) const {
  if (setting.density == 0) return 0;
  if (x == 0) return f_slope(setting, 0) + 1;
  // A slope may be infinite, and must not meet a factor of zero.
  const auto part = [&](double weight, std::uint32_t k) {
    if (weight == 0) return 0.0;
    return weight * demands_of(law_, setting.density, k).reached->neighbourhood(x).slope;
  };
  return part(setting.q, 0) + part(setting.ordinary(), k_);
}

double SingleNeed::largest_root(const Setting& setting, double ceiling) const {
  if (setting.density == 0) return setting.q + setting.ordinary() * support(0);
  const RealFunction value = [&](double x) {
    return setting.q + setting.ordinary() * support(setting.density * x) - x;
  };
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

}  // namespace kperc
