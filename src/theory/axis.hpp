// A parameter along which mean field can be followed smoothly.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/transitions.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

struct TheoryAxis {
  // "p", "q", "c" or "f".
  explicit TheoryAxis(std::string_view column);

  // Those of c are the mean degrees, and there may be none.
  [[nodiscard]] std::vector<double> given(const Settings& settings) const;
  // Leaves the grid one point on each line along the axis. The densities are not the grid's.
  void keep_one(Grid& grid) const;

  std::string name;
  Control control = Control::kP;
};

std::string name_of(Along along);

// A value of the line's control as tables show it, where a density is a mean degree.
double shown_place(const FieldLine& line, double place);

// Gives each mixture of the grid these values of f, in place of its own.
void replace_f(Grid& grid, std::span<const double> values);

}  // namespace kperc
