// Where the mean-field solution jumps, where its giant component is born, and how q changes both.
#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "host/mean_field.hpp"

namespace kperc {

// The member of a `Setting` that varies, from zero to its highest value. Its given value is unused.
enum class Control { kP, kQ, kDensity, kF };

// A line through the space of settings.
struct FieldLine {
  const MeanField& field;
  Setting fixed;
  Control control = Control::kP;
  // When it turns true, `Interrupted` is soon thrown.
  const std::atomic<bool>* stop = nullptr;

  [[nodiscard]] double end() const {
    return control == Control::kDensity ? field.max_density() : 1;
  }
  [[nodiscard]] Setting at(double t) const;
};

struct Transition {
  // A jump; otherwise the giant component leaves zero or reaches it, and both sides are equal.
  bool hybrid = false;
  double at = 0;
  // At the lower and the higher value of the control.
  Solution below;
  Solution above;
};

// In rising order.
std::vector<Transition> find_transitions(const FieldLine& line);

// Whether a line that has no transition has a giant component.
bool ever_percolates(const FieldLine& line);

// A point of the phase diagram: a value of q and of the control.
struct PhasePoint {
  double q = 0;
  double at = 0;
};

struct CriticalPoints {
  // q_t, where the continuous line ends on the hybrid line. It may lie beyond the control's range.
  std::optional<PhasePoint> junction;
  // q_c, where the last jump closes. There is none if nothing jumps at any q.
  std::optional<PhasePoint> cusp;
  // Nor is there if the last jump stays, or leaves the control's range without closing.
  bool stays_open = false;
};

// The control is not q.
CriticalPoints find_critical_points(const FieldLine& line);

struct TricriticalPoint {
  double f = 0;
  double at = 0;
};

// The line's first transition is a jump at its own f, and is not at `other_f`. This is where the
// jump shrinks to nothing between them, if it does, to about 1e-4. The control is not f.
std::optional<TricriticalPoint> find_tricritical_point(FieldLine line, double other_f);

}  // namespace kperc
