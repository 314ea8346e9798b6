// Without a closed form, transitions are found from solutions alone. A line is halved wherever the
// solution is not nearly straight. Above a jump it rises like a square root, and around one that is
// about to close like a cube root, so even a small jump draws the search to itself.
#include "host/transitions.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "host/single_need_transitions.hpp"
#include "kperc/error.hpp"

namespace kperc {
namespace {

// A smaller change of x and ng together is no jump.
constexpr double kLeastJump = 1e-5;

class Scan {
 public:
  explicit Scan(const FieldLine& line) : line_(line) {}

  std::vector<Transition> transitions() {
    const std::vector<double> places = first_places();
    Probe low = probe(places.front());
    for (const double place : std::span(places).subspan(1)) {
      const Probe high = probe(place);
      search(low, high);
      low = high;
    }
    return found_;
  }

  // Even steps, or in a range that has no end steps of a fixed ratio, to far beyond any threshold.
  [[nodiscard]] std::vector<double> first_places() const {
    constexpr int kSteps = 32;
    // Zero itself is apart: there are no links, or no nodes for an attack to choose.
    std::vector<double> places{1e-9};
    const FieldProblem& problem = line_.field.problem();
    if (std::isinf(line_.end())) {
      const double need = std::max(std::ranges::max(problem.k), problem.other_k.value_or(0));
      const double top = 100 * (need + 10) / std::max(line_.fixed.q + line_.fixed.ordinary(), 1e-4);
      places.push_back(1.0 / 64);
      while (places.back() < top) places.push_back(places.back() * 1.3);
      return places;
    }
    for (int step = 1; step <= kSteps; ++step) places.push_back(line_.end() * step / kSteps);
    // Where the degrees have no variance, the first nodes that an attack takes hold so many links
    // that their loss would pass for a jump.
    if (line_.control == Control::kP && problem.failure != Failure::kRandom &&
        std::isinf(problem.degrees->laws.front().law.excess->mean())) {
      places.back() = 1 - 1e-4;
    }
    return places;
  }

 private:
  struct Probe {
    double at;
    Solution solution;
    bool percolates;
  };

  [[nodiscard]] Probe probe(double t) const {
    if (line_.stop != nullptr && line_.stop->load(std::memory_order_relaxed)) throw Interrupted();
    const FieldCore core = line_.field.core(line_.at(t));
    const Solution solution = core.solution();
    return {t, solution, solution.ng > kLeastJump || core.percolates()};
  }

  static double distance(const Probe& a, const Probe& b) {
    return std::abs(a.solution.x - b.solution.x) + std::abs(a.solution.ng - b.solution.ng);
  }

  // NOLINTNEXTLINE(misc-no-recursion): the range halves, down to the last bits of a double.
  void search(const Probe& low, const Probe& high) {
    const double change = distance(low, high);
    const bool births = low.percolates != high.percolates;
    if (change < kLeastJump && !births) return;
    if (high.at - low.at < 1e-13 * high.at) {
      record(low, high);
      return;
    }
    const Probe middle = probe((low.at + high.at) / 2);
    const double bend = std::abs(distance(low, middle) - distance(middle, high));
    if (change < 0.02 && bend < 0.1 * change && !births) return;
    search(low, middle);
    search(middle, high);
  }

  void record(const Probe& low, const Probe& high) {
    const bool hybrid = distance(low, high) >= kLeastJump;
    const Probe& larger = high.solution.n >= low.solution.n ? high : low;
    Transition transition{hybrid, larger.at, low.solution, high.solution};
    if (!hybrid) {
      transition.below = low.percolates ? high.solution : low.solution;
      transition.below.xg = transition.below.ng = 0;
      // The core itself is born here, and the rest is what the iteration left.
      if (transition.below.n < 1e-12 && transition.below.x < 1e-6) transition.below = {};
      transition.above = transition.below;
    }
    // Rounding can blur one transition over a few neighbouring ranges.
    if (!found_.empty() && transition.at - found_.back().at < 1e-9 * transition.at) {
      found_.back().above = transition.above;
      found_.back().hybrid |= hybrid;
    } else {
      found_.push_back(transition);
    }
  }

  const FieldLine& line_;
  std::vector<Transition> found_;
};

// The jumps at some q, and whether there is a giant component before the first.
struct Jumps {
  double q = 0;
  std::vector<Transition> list;
  bool follow_birth = false;
};

Jumps jumps_at(FieldLine line, double q) {
  line.fixed.q = q;
  Jumps jumps{q, Scan(line).transitions()};
  std::erase_if(jumps.list, [](const Transition& transition) { return !transition.hybrid; });
  if (!jumps.list.empty()) {
    const Transition& first = jumps.list.front();
    jumps.follow_birth = std::min(first.below.ng, first.above.ng) > 0;
  }
  return jumps;
}

// The jumps at the highest q below `high` at which they are still `as_before`.
template <typename Test>
Jumps last_jumps(const FieldLine& line, Jumps low, double high, const Test& as_before) {
  while (high - low.q > 1e-9) {
    Jumps middle = jumps_at(line, (low.q + high) / 2);
    if (as_before(middle)) {
      low = std::move(middle);
    } else {
      high = middle.q;
    }
  }
  return low;
}

CriticalPoints scan_critical_points(const FieldLine& line) {
  double high = 1;
  Jumps last = jumps_at(line, 1);
  while (last.list.empty() && last.q > 0) {
    high = last.q;
    last = jumps_at(line, high < 1e-4 ? 0 : 0.8 * high);
  }
  if (last.list.empty()) return {};
  last = last_jumps(line, last, high, [](const Jumps& jumps) { return !jumps.list.empty(); });
  const auto& [hybrid, at, below, above] = last.list.back();
  CriticalPoints points{.stays_open =
                            std::abs(above.x - below.x) + std::abs(above.ng - below.ng) > 5e-3};
  if (!points.stays_open) points.cusp = {last.q, at};

  const auto from_zero = [](const Jumps& jumps) {
    return !jumps.list.empty() && !jumps.follow_birth;
  };
  if (const Jumps first = jumps_at(line, 0); from_zero(first) && last.follow_birth) {
    const Jumps junction = last_jumps(line, first, last.q, from_zero);
    points.junction = {junction.q, junction.list.front().at};
  }
  return points;
}

const SingleNeed* closed_form(const FieldLine& line) {
  return line.control == Control::kF ? nullptr : line.field.single_need();
}

}  // namespace

Setting FieldLine::at(double t) const {
  Setting setting = fixed;
  if (control == Control::kP) setting.p = t;
  if (control == Control::kQ) setting.q = t;
  if (control == Control::kDensity) setting.density = t;
  if (control == Control::kF) setting.f = t;
  return setting;
}

std::vector<Transition> find_transitions(const FieldLine& line) {
  const SingleNeed* need = closed_form(line);
  return need != nullptr ? exact_transitions(line, *need) : Scan(line).transitions();
}

bool ever_percolates(const FieldLine& line) {
  const FieldCore last = line.field.core(line.at(Scan(line).first_places().back()));
  return last.percolates() || last.solution().ng > 0;
}

CriticalPoints find_critical_points(const FieldLine& line) {
  const SingleNeed* need = closed_form(line);
  return need != nullptr ? exact_critical_points(line, *need) : scan_critical_points(line);
}

std::optional<TricriticalPoint> find_tricritical_point(FieldLine line, double other_f) {
  double f = line.fixed.f;
  Transition jump = find_transitions(line).at(0);
  while (std::abs(f - other_f) > 1e-6) {
    line.fixed.f = (f + other_f) / 2;
    const std::vector<Transition> found = find_transitions(line);
    const bool jumps = !found.empty() && found.front().hybrid;
    (jumps ? f : other_f) = line.fixed.f;
    if (jumps) jump = found.front();
  }
  if (std::abs(jump.above.x - jump.below.x) > 100 * kLeastJump) return std::nullopt;
  return TricriticalPoint{f, jump.at};
}

}  // namespace kperc
