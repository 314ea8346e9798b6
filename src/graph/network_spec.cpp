#include "src/graph/network_spec.hpp"

#include <fmt/core.h>

#include <charconv>

namespace kperc {
namespace {

// So that --rho 0.07 of degree 10 shows as 0.7, not 0.7000000000000001.
double without_rounding_noise(double value) {
  const std::string digits = fmt::format("{:.15g}", value);
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

}  // namespace

std::vector<double> mean_degrees_of(const NetworkSpec& spec) {
  if (spec.degree == 0) return spec.c;
  std::vector<double> values = spec.rho.empty() ? std::vector{1.0} : spec.rho;
  for (double& value : values) value = without_rounding_noise(value * spec.degree);
  return values;
}

}  // namespace kperc
