// Which points of one graph instance are done, realization by realization.
#pragma once

#include <cstdint>
#include <vector>

namespace kperc {

// In realizations [first, end) the points below `points` are done.
struct Span {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  std::uint32_t points = 0;

  friend bool operator==(const Span&, const Span&) = default;
};

// Sorted and disjoint. Equal neighbours are joined, so its length does not grow with R.
using DoneSpans = std::vector<Span>;

// Replaces what was known about the realizations of `span`.
void mark_done(DoneSpans& spans, const Span& span);

// How many of the realizations below `limit` have `point` done.
std::uint64_t count_done(const DoneSpans& spans, std::uint32_t point, std::uint64_t limit);

// The parts of `wanted` that have fewer points done than it asks for, and how many they have.
std::vector<Span> find_gaps(const DoneSpans& spans, const Span& wanted);

}  // namespace kperc
