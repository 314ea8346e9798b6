#include "src/graph/network_spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "src/graph/model.hpp"

namespace kperc {
namespace {

// So that --rho 0.07 of degree 10 shows as 0.7, not 0.7000000000000001.
double without_rounding_noise(double value) {
  const std::string digits = fmt::format("{:.15g}", value);
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

}  // namespace

bool is_thinned(const NetworkSpec& spec) {
  return !spec.rho.empty() &&
         (spec.model == nullptr || !spec.model->shuffles_links || spec.rewired);
}

bool is_random(const NetworkSpec& spec) {
  return spec.rewired || !spec.rho.empty() ||
         (spec.model != nullptr && spec.model->lattice.dimensions == 0);
}

std::size_t density_count(const NetworkSpec& spec) {
  return std::max<std::size_t>(spec.c.size(), 1) * std::max<std::size_t>(spec.rho.size(), 1);
}

std::vector<double> mean_degrees_of(const NetworkSpec& spec) {
  const std::vector<double> whole =
      spec.degree == 0 ? spec.c : std::vector{static_cast<double>(spec.degree)};
  if (spec.rho.empty()) return {whole.begin(), whole.end()};
  std::vector<double> values;
  for (const double c : whole) {
    for (const double rho : spec.rho) values.push_back(without_rounding_noise(rho * c));
  }
  return values;
}

}  // namespace kperc
