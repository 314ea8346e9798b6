// Exact tallies, and the estimates made from them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

namespace kperc {

using Int128 = __int128_t;

// Sums of node counts or of their differences. 2^53 values of size 2^31 need 116 bits, so they are
// exact, and the order of adding never shows.
struct Moments {
  Int128 sum = 0;
  Int128 squares = 0;

  void add(std::int64_t value) {
    sum += value;
    squares += Int128{value} * value;
  }

  Moments& operator+=(const Moments& other) {
    sum += other.sum;
    squares += other.squares;
    return *this;
  }
};

// A fraction of all nodes. The mean needs one realization and the deviation two. The error needs
// two independent units: instances when there are several, else realizations.
struct Estimate {
  std::optional<double> mean;
  std::optional<double> sd;
  std::optional<double> se;
};

// From `count` independent values.
Estimate estimate(const Moments& moments, std::uint64_t count, std::uint32_t nodes);

// The values of one graph instance.
struct Group {
  Int128 sum = 0;
  std::uint64_t count = 0;
};

// The standard error of the mean of all values when only the groups are independent. Empty ones
// do not count. With equal counts it is the standard error of the groups' means.
std::optional<double> error_between(std::span<const Group> groups, std::uint32_t nodes);

}  // namespace kperc
