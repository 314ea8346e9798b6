// The values of K, p and q that a command runs over.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <vector>

#include "kperc/parameters.hpp"

namespace kperc {

inline constexpr std::size_t kMaxPoints = 1'000'000;

// None of the three is empty. Values keep the order they were given in.
struct Grid {
  std::vector<std::uint32_t> K;
  std::vector<double> p;
  std::vector<double> q;
};

// Fills in p = 1 and q = 0. It refuses a missing K, a p or q outside [0, 1], and more than
// `kMaxPoints` combinations of K, p, q, the density and the scheme.
Grid checked_grid(const Parameters& parameters);

// Refuses axes whose lengths multiply to more than `kMaxPoints`; an empty axis counts as one.
void require_few_points(std::initializer_list<std::size_t> axis_lengths);

}  // namespace kperc
