// The needs, and the values of p and q, that a command runs over.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <vector>

#include "src/plan/need.hpp"

namespace kperc {

inline constexpr std::size_t kMaxPoints = 1'000'000;

// None of the three is empty. Values keep the order they were given in.
struct Grid {
  std::vector<Need> needs;
  std::vector<double> p{1};
  std::vector<double> q{0};
  // Whether they came from the user, and are not the defaults.
  bool p_given = false;
  bool q_given = false;
  // Empty without --node-K. Otherwise `Needs::by_node` at the smallest size.
  std::vector<std::uint32_t> node_k;
  bool mutual = false;
};

// Refuses axes whose lengths multiply to more than `kMaxPoints`; an empty axis counts as one.
void require_few_points(std::initializer_list<std::size_t> axis_lengths);

}  // namespace kperc
