// For each y exactly one value t(y) of the control makes x = y / density a root. The solution jumps
// at the minima of t(y) that no higher root hides: at most one on each concave bend of T.
#include "host/single_need_transitions.hpp"

#include <algorithm>
#include <cmath>

#include "host/numerics.hpp"

namespace kperc {
namespace {

// How far rounding may carry a place past the end of its range.
constexpr double kSlack = 1e-12;

struct Sweep : FieldLine {
  const SingleNeed& need;

  [[nodiscard]] std::vector<Transition> jumps() const {
    std::vector<Transition> found;
    for (const Bend& bend : need.bends()) {
      if (const auto jump = jump_on(bend)) found.push_back(*jump);
    }
    if (found.empty() || found.back().at < end() * (1 - kSlack)) {
      if (const auto jump = jump_at_end()) found.push_back(*jump);
    }
    return found;
  }

  // The root before any transition. With nothing reinforced, the core itself is born at the first.
  [[nodiscard]] double early_root(double t) const {
    const Setting setting = at(t);
    return setting.q == 0 && need.k() >= 2 ? 0 : need.largest_root(setting);
  }

  // The branching ratio before the first jump, where it rises with the control.
  [[nodiscard]] double branching(double t) const { return need.branching(at(t), early_root(t)); }

  // The branching ratio just before the first jump. Without one, at the end of the range, or as
  // soon as it exceeds 1 in a range that has no end.
  [[nodiscard]] Sample last_branching(const std::vector<Transition>& jumps) const {
    if (!jumps.empty()) {
      const Transition& first = jumps.front();
      return {first.at, need.branching(at(first.at), first.below.x)};
    }
    if (std::isfinite(end())) return {end(), branching(end())};
    Sample last{1, branching(1)};
    while (last.value <= 1 && last.at < 1e300) last = {2 * last.at, branching(2 * last.at)};
    return last;
  }

 private:
  // t(y).
  [[nodiscard]] double place(double y) const {
    const auto [p, q, density, f] = fixed;
    const double support = need.support(y);
    if (control == Control::kP) return (y / density - q) / ((1 - q) * support);
    if (control == Control::kQ) return (y / density - p * support) / (1 - p * support);
    return y / (q + fixed.ordinary() * support);
  }

  // Positive where t(y) falls. Its derivative has the sign of T'', so it is monotonic on a bend.
  [[nodiscard]] double fall(double y) const {
    const auto [p, q, density, f] = fixed;
    const double support = need.support(y);
    const double slope = need.support_slope(y);
    if (control == Control::kP) return (y - density * q) * slope - support;
    if (control == Control::kQ) return p * (density - y) * slope - (1 - p * support);
    return fixed.ordinary() * (y * slope - support) - q;
  }

  [[nodiscard]] std::optional<Transition> jump_on(const Bend& bend) const {
    const double top =
        control == Control::kDensity ? bend.high : std::min(bend.high, fixed.density);
    if (!bend.concave || bend.low == 0 || bend.low >= top) return std::nullopt;
    const Sample low{bend.low, fall(bend.low)};
    if (low.value <= 0) return std::nullopt;
    Sample high = low;
    while (high.value >= 0 && high.at < top) {
      high.at = std::min(2 * high.at, top);
      high.value = fall(high.at);
    }
    if (high.value >= 0) return std::nullopt;
    const double y = find_root([&](double at) { return fall(at); }, low, high);
    const double t = place(y);
    if (!(t > 0 && t <= end())) return std::nullopt;
    const Setting setting = at(t);
    if (need.largest_root(setting) > bend.high / setting.density) return std::nullopt;
    const double below = need.largest_root(setting, bend.low / setting.density);
    return Transition{true, t, field.complete(setting, below),
                      field.complete(setting, y / setting.density)};
  }

  // An intact graph whose least degree is K is its own core, yet the first failure may unravel it.
  // Likewise the first failure cuts a ring.
  [[nodiscard]] std::optional<Transition> jump_at_end() const {
    if (!std::isfinite(end()) || !std::isfinite(field.max_density())) return std::nullopt;
    const Solution above = field.solve(at(end()));
    if (above.x < 1) return std::nullopt;
    const Solution below = field.solve(at(end() * (1 - kSlack / 10)));
    if (above.ng - below.ng < 1e-5) return std::nullopt;
    return Transition{true, end(), below, above};
  }
};

// Where a giant component grows from zero before the first jump.
std::optional<double> find_birth(const Sweep& sweep, const std::vector<Transition>& jumps) {
  const double first = sweep.branching(0);
  if (first > 1 + kSlack) return std::nullopt;
  const Sample last = sweep.last_branching(jumps);
  // An infinite ratio is infinite all along: hubs then keep a giant component at any t > 0.
  if (last.value <= 1 || std::isinf(last.value)) return std::nullopt;
  if (first >= 1) return 0;
  if (sweep.field.solve(sweep.at(0)).xg > 0) return std::nullopt;
  return find_root([&](double t) { return sweep.branching(t) - 1; }, {0, first - 1},
                   {last.at, last.value - 1});
}

// A jump closes where it meets a peak of T'. The cusp with the highest q is never hidden, since a
// jump that hid it would close later still.
std::optional<PhasePoint> find_cusp(const FieldLine& line, const SingleNeed& need) {
  const Setting& setting = line.fixed;
  const bool along_p = line.control == Control::kP;
  const double end = line.end();
  std::optional<PhasePoint> last;
  for (const Bend& bend : need.bends()) {
    const double y = bend.high;
    if (bend.concave || (along_p && y > setting.density)) continue;
    const double slope = need.support_slope(y);
    const double gap = y * slope - need.support(y);
    if (gap <= 0) continue;
    const double q =
        along_p ? gap / (slope * setting.density) : setting.p * gap / (1 + setting.p * gap);
    const double at = 1 / ((1 - q) * slope * (along_p ? setting.density : setting.p));
    if (q <= 0 || at > end * (1 + kSlack)) continue;
    if (!last || q > last->q) last = {q, std::min(at, end)};
  }
  return last;
}

// The least q at which the branching ratio reaches 1 before the first jump, if there is a jump
// then.
std::optional<PhasePoint> find_junction(FieldLine line, const SingleNeed& need, double cusp_q) {
  const auto sweep_at = [&](double q) {
    line.fixed.q = q;
    return Sweep{line, need};
  };
  const RealFunction excess = [&](double q) {
    const Sweep sweep = sweep_at(q);
    return sweep.last_branching(sweep.jumps()).value - 1;
  };
  constexpr int kSteps = 16;
  Sample low{0, excess(0)};
  for (int step = 1; step <= kSteps && low.value < 0; ++step) {
    const Sample high{cusp_q * step / kSteps, excess(cusp_q * step / kSteps)};
    if (high.value >= 0) {
      const double q = find_root(excess, low, high);
      const std::vector<Transition> jumps = sweep_at(q).jumps();
      if (jumps.empty()) break;
      return PhasePoint{q, jumps.front().at};
    }
    low = high;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Transition> exact_transitions(const FieldLine& line, const SingleNeed& need) {
  const Sweep sweep{line, need};
  std::vector<Transition> transitions = sweep.jumps();
  if (const auto birth = find_birth(sweep, transitions)) {
    Solution solution = line.field.complete(sweep.at(*birth), sweep.early_root(*birth));
    solution.xg = solution.ng = 0;
    transitions.insert(transitions.begin(), {false, *birth, solution, solution});
  }
  return transitions;
}

CriticalPoints exact_critical_points(const FieldLine& line, const SingleNeed& need) {
  CriticalPoints points{.cusp = find_cusp(line, need)};
  if (points.cusp) points.junction = find_junction(line, need, points.cusp->q);
  return points;
}

}  // namespace kperc
