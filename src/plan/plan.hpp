// Everything that decides an ensemble's numbers except how many realizations it has.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernels/model/curves.hpp"
#include "kernels/model/job.hpp"
#include "src/graph/schemes.hpp"
#include "src/graph/source.hpp"

namespace kperc {

struct Settings;

struct SchemeLabel {
  std::string name;
  std::uint64_t fingerprint = 0;
};

// The values of q and c may depend on the size, but not how many there are.
struct GraphSize {
  NodeId nodes = 0;
  std::vector<double> q;
  std::vector<double> c;
};

// Indices into a plan's axes.
struct Coordinates {
  std::uint32_t scheme = 0;
  std::uint32_t k = 0;
  std::uint32_t p = 0;
  std::uint32_t q = 0;
  std::uint32_t c = 0;
  std::uint32_t attack = 0;
};

// What a run finds in each realization. Checkpoints hold these numbers.
enum class Measure {
  // The core and its largest components, at each point.
  kSizes,
  // The same, and for each node how often it is in the core and in the giant.
  kNodes,
  // A `Descent`'s largest drop and peak.
  kJumps,
  // The area under a `Descent`'s giant, out of `kWholeArea`.
  kArea,
};

inline constexpr std::uint32_t kWholeArea = 1U << 31;

// What `risk` says of a node apart from its counts.
struct NodeFacts {
  std::string label;
  std::uint32_t degree = 0;
  std::uint32_t coreness = 0;
};

// What a command asks of a run beyond its settings.
struct Goal {
  Measure measure = Measure::kSizes;
  // Whether to find `PointResult::benefit`. The grid need not include q = 0.
  bool paired = false;
  // Whether to count the drops of the core, with `kJumps`.
  bool avalanches = false;
  // With `kNodes`, so that shards can be merged without the network.
  std::vector<NodeFacts> nodes;
};

// Positions among a point's tallies. The benefit, when there is one, comes last.
inline constexpr unsigned kCoreTally = 0;
inline constexpr unsigned kGiantTally = 1;
inline constexpr unsigned kSecondTally = 2;
// With `Measure::kJumps`. The last two sum squares, so that each instance keeps its own.
enum JumpTally : unsigned {
  kAtTally,
  kJumpTally,
  kDurationTally,
  kPeakAtTally,
  kPeakTally,
  kAtSquaresTally,
  kPeakAtSquaresTally,
  kJumpTallies
};

// The points of a size are numbered by attack, scheme, K, p, q and c, but with the longest of the
// last three moved to the end, so that each curve is a run of consecutive points.
struct Plan {
  std::string stream = kStreamName;
  std::uint64_t seed = 1;
  // The fingerprint tells graphs apart; the name only reminds people which it was.
  std::uint64_t graph = 0;
  std::string graph_name;
  std::uint32_t instances = 1;
  Sampling sampling = Sampling::kBernoulli;
  bool second = false;
  bool paired = false;
  std::optional<double> target_se;
  std::vector<SchemeLabel> schemes;
  bool names_schemes = false;
  std::vector<std::uint32_t> K;
  std::vector<double> p;
  std::vector<GraphSize> sizes;

  // Version 1 of the checkpoint has none of these.
  Measure measure = Measure::kSizes;
  // What a descent removes.
  Axis axis = Axis::kSpared;
  bool avalanches = false;
  // Whether --target-se allows for an outcome that has not been seen.
  bool expects_rare = false;
  std::vector<SchemeLabel> attacks{{"random", 0}};
  bool names_attacks = false;
  std::vector<NodeFacts> nodes;

  [[nodiscard]] bool descends() const {
    return measure == Measure::kJumps || measure == Measure::kArea;
  }
  // In the random stream. Sizes that are fitted together must be independent.
  [[nodiscard]] std::uint32_t instance_number(std::uint32_t size, std::uint32_t instance) const {
    return measure == Measure::kJumps ? size * instances + instance : instance;
  }
  // The length of `SizeTotals::counts`.
  [[nodiscard]] std::size_t counts(std::uint32_t size) const;

  // Of one size.
  [[nodiscard]] std::uint32_t points() const;
  [[nodiscard]] std::uint32_t curve_length() const;
  [[nodiscard]] Coordinates coordinates(std::uint32_t point) const;
  // The node counts in one sample, and the tallies of one point.
  [[nodiscard]] unsigned sample_values() const {
    return measure == Measure::kJumps  ? kAtSquaresTally
           : measure == Measure::kArea ? 1U
           : second                    ? 3U
                                       : 2U;
  }
  [[nodiscard]] unsigned tallies() const {
    return measure == Measure::kJumps ? kJumpTallies : sample_values() + (paired ? 1 : 0);
  }
};

Measures measures_of(const Plan& plan);

// What one of a descent's sample values is multiplied by for people to read.
double unit_of(const Plan& plan, std::uint32_t size, unsigned value);

// The point in each row of a size's part of the table.
std::vector<std::uint32_t> points_by_row(const Plan& plan);

// For people to read.
std::string describe_point(const Plan& plan, std::uint32_t size, std::uint32_t point);

// A plan with what it takes to compute it.
struct Task {
  Plan plan;
  const GraphSource* source = nullptr;
  std::vector<Scheme> schemes;
  std::vector<Scheme> attacks;
  // By size and point.
  std::vector<std::vector<Point>> levels;
};

// The task points to `source`, which is that of the same settings.
Task make_task(const Settings& settings, const GraphSource& source, const Goal& goal);

// Of one size, by point.
std::vector<Point> levels_of(const Task& task, const GraphSize& size,
                             std::span<const Density> densities);

// What makes `saved` another job, as in "--seed 1, where this has --seed 2". Names of files do not.
std::optional<std::string> find_difference(const Plan& saved, const Plan& wanted);

}  // namespace kperc
