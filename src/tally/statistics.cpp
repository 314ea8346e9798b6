#include "src/tally/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace kperc {
namespace {

// The sum of squared deviations from the mean. What would cancel is subtracted in integers: with
// sum = count * whole + rest, it is the sum of (x - whole)^2, less rest^2 / count.
double squared_deviations(const Moments& moments, Int128 count) {
  const Int128 whole = moments.sum / count;
  const Int128 rest = moments.sum % count;
  const Int128 about_whole = moments.squares - whole * (moments.sum + rest);
  const Int128 whole_part = about_whole - rest * rest / count;
  return static_cast<double>(whole_part) -
         static_cast<double>(rest * rest % count) / static_cast<double>(count);
}

}  // namespace

Estimate estimate(const Moments& moments, std::uint64_t count, std::uint32_t nodes) {
  Estimate result;
  if (count == 0) return result;
  result.mean = static_cast<double>(moments.sum) / static_cast<double>(Int128{count} * nodes);
  if (count == 1) return result;
  const double variance = squared_deviations(moments, count) / static_cast<double>(count - 1);
  result.sd = std::sqrt(variance) / nodes;
  result.se = std::sqrt(variance / static_cast<double>(count)) / nodes;
  return result;
}

std::optional<double> error_between(std::span<const Group> groups, std::uint32_t nodes) {
  const auto units =
      static_cast<double>(std::ssize(groups) - std::ranges::count(groups, 0U, &Group::count));
  if (units < 2) return std::nullopt;
  Group all;
  for (const Group& group : groups) {
    all.sum += group.sum;
    all.count += group.count;
  }
  const Int128 whole = all.sum / all.count;
  const Int128 rest = all.sum % all.count;
  double squares = 0;
  for (const Group& group : groups) {
    // The group's sum less its share of the total, again with the integer part taken exactly.
    const Int128 share = rest * group.count;
    const Int128 whole_part = group.sum - whole * group.count - share / all.count;
    const double deviation =
        static_cast<double>(whole_part) -
        static_cast<double>(share % all.count) / static_cast<double>(all.count);
    squares += deviation * deviation;
  }

  return std::sqrt(squares * units / (units - 1)) / static_cast<double>(all.count) / nodes;
}

}  // namespace kperc
