// What a run can measure. A measure is one entry in measure.cpp: what it asks of a backend, the
// integers that it takes from the answer, its column, and its tag in a checkpoint.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <tuple>
#include <vector>

#include "kernels/model/results.hpp"

namespace kperc {

// A backend's answer for one point on one instance.
struct Answer {
  const Job& job;
  const Results& results;
  // Among the job's instances and points. `baseline` is the point without reinforcement.
  std::uint32_t instance = 0;
  std::size_t point = 0;
  std::size_t baseline = 0;
  // A realization survives if its giant has this many nodes.
  std::uint32_t least_giant = 0;
  unsigned threads = 1;

  [[nodiscard]] std::size_t row() const { return instance * job.points.size() + point; }
};

// What a tally's integers count: things, nodes (given as a fraction of all), the place of a removal
// in a descent, or parts of `kWholeArea`.
enum class Unit { kThings, kNodes, kPlace, kArea };

inline constexpr std::uint32_t kWholeArea = 1U << 31;

// One integer for each realization. A run sums it and its square.
struct Tally {
  // Checkpoints hold it, so it must never change.
  std::string_view tag;
  std::string_view column;
  void (*read)(const Answer&, std::span<std::int64_t> values);
  Unit unit = Unit::kNodes;
  bool Measures::*asks = nullptr;
  bool descends = false;
  // The words of 32 bits that it takes in a sample; zero to be left out of the samples.
  unsigned words = 1;
  // If a run has this tally too, only the realizations in which it is 1 count.
  const Tally* given = nullptr;
  // It sums the squares instead, so that each instance keeps its own.
  bool squared = false;
};

extern const Tally kCoreTally, kGiantTally, kSecondTally, kDurationTally, kCoronaTally, kChiTally;
extern const Tally kSurvivalTally;
// The giant less that at q = 0 in the same realization. The grid need not include q = 0.
extern const Tally kBenefitTally;
// Of a `Descent`.
extern const Tally kAtTally, kJumpTally, kJumpDurationTally, kPeakAtTally, kPeakTally;
extern const Tally kAtSquaresTally, kPeakAtSquaresTally, kPeakedTally, kAreaTally;

using Tallies = std::vector<const Tally*>;

// Those that --measure names, and those of `scaling`.
Tallies optional_tallies();
Tallies jump_tallies();

// A sum over realizations, of which most are zero and are left out.
struct Count {
  std::uint32_t point = 0;
  // The counter's place in the plan, and which of its series this is in.
  std::uint16_t counter = 0;
  std::uint16_t series = 0;
  // Zero in a series that pools the instances.
  std::uint32_t instance = 0;
  // A node, a round or a size.
  std::uint32_t index = 0;
  __int128_t value = 0;

  [[nodiscard]] auto key() const { return std::tuple(point, counter, series, instance, index); }
};

// Takes the counts of one `Answer`.
struct CountSink {
  std::vector<Count>& counts;
  Count place;

  void add(std::uint16_t series, std::size_t index, __uint128_t value, bool by_instance = false);
};

// Series of integers for each point: by node, by round or by size.
struct Counter {
  std::string_view tag;
  void (*count)(const Answer&, CountSink&);
  bool Measures::*asks;
};

// By node. A node is pruned if it is standing but not in the core.
extern const Counter kNodeCounter;
enum NodeSeries : std::uint16_t { kInCoreSeries, kInGiantSeries, kPrunedSeries, kStandingSeries };
// By node: what the core would lose with it, and the square of that.
extern const Counter kImpactCounter;
enum ImpactSeries : std::uint16_t { kImpactSeries, kImpactSquaresSeries };
// By round, as in `RoundLosses`. The first series is by instance.
extern const Counter kRoundCounter;
enum RoundSeries : std::uint16_t { kLostSeries, kLostSquaresSeries, kRunningSeries };
// By size: those losses at a point, and the drops of the core along a descent.
extern const Counter kAvalancheCounter, kDropCounter;

using Counters = std::vector<const Counter*>;

// Null for an unknown tag.
const Tally* tally_tagged(std::string_view tag);
const Counter* counter_tagged(std::string_view tag);

}  // namespace kperc
