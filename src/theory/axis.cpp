#include "src/theory/axis.hpp"

#include <set>
#include <utility>

namespace kperc {

TheoryAxis::TheoryAxis(std::string_view column) : name(column) {
  if (name == "q") {
    control = Control::kQ;
  } else if (name == "c") {
    control = Control::kDensity;
  } else if (name == "f") {
    control = Control::kF;
  } else if (name != "p") {
    throw UsageError("jumps lie along p, q, c or f");
  }
}

std::vector<double> TheoryAxis::given(const Settings& settings) const {
  if (control == Control::kP) return settings.grid.p;
  if (control == Control::kQ) return settings.grid.q;
  if (control == Control::kDensity) return mean_degrees_of(settings.network);
  std::set<double> values;
  for (const Need& need : settings.grid.needs) values.insert(need.f);
  return {values.begin(), values.end()};
}

void TheoryAxis::keep_one(Grid& grid) const {
  if (control == Control::kP) grid.p = {1};
  if (control == Control::kQ) grid.q = {0};
  if (control == Control::kF) replace_f(grid, std::vector{0.0});
}

std::string name_of(Along along) {
  return along == Along::kP ? "p" : along == Along::kC ? "c" : "f";
}

double shown_place(const FieldLine& line, double place) {
  if (line.control != Control::kDensity) return place;
  return place * line.field.problem().degrees->unit_degree();
}

void replace_f(Grid& grid, std::span<const double> values) {
  std::set<Need> seen;
  for (Need& need : std::exchange(grid.needs, {})) {
    need.f = 0;
    if (!seen.insert(need).second) continue;
    for (const double f : values) grid.needs.emplace_back(need).f = f;
  }
}

}  // namespace kperc
