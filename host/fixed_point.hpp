// Fixed points of maps on vectors of chances, where no entry of the image falls as another rises.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace kperc {

using Chances = std::vector<double>;
using RisingMap = std::function<Chances(const Chances&)>;

// What the rounding error of an entry of the image is in proportion to.
enum class Rounding { kOwnSize, kLargestEntry };

// The largest one below `x`, whose image is no larger than itself. It takes a few hundred calls of
// the map for each entry at most, however near a transition is.
Chances largest_fixed_point(const RisingMap& map, Chances x, Rounding rounding);

// A map is linear below this. It is a power of two, so that scaling by it is exact.
inline constexpr double kInfinitesimal = 0x1p-660;

// Whether a map that leaves zero in place makes some infinitesimal vector grow.
bool grows_from_zero(const RisingMap& map, std::size_t size);

}  // namespace kperc
