// Everything that decides an ensemble's numbers except how many realizations it has.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernels/job.hpp"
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
};

// Positions among a point's tallies. The benefit, when there is one, comes last.
inline constexpr unsigned kCoreTally = 0;
inline constexpr unsigned kGiantTally = 1;
inline constexpr unsigned kSecondTally = 2;

// The points of a size are numbered by scheme, K, p, q and c, but with the longest of the last
// three moved to the end, so that each curve is a run of consecutive points.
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

  // Of one size.
  [[nodiscard]] std::uint32_t points() const;
  [[nodiscard]] std::uint32_t curve_length() const;
  [[nodiscard]] Coordinates coordinates(std::uint32_t point) const;
  // The node counts in one sample, and the tallies of one point.
  [[nodiscard]] unsigned sample_values() const { return second ? 3 : 2; }
  [[nodiscard]] unsigned tallies() const { return sample_values() + (paired ? 1 : 0); }
};

// The point in each row of a size's part of the table.
std::vector<std::uint32_t> points_by_row(const Plan& plan);

// For people to read.
std::string describe_point(const Plan& plan, std::uint32_t size, std::uint32_t point);

// A plan with what it takes to compute it.
struct Task {
  Plan plan;
  const GraphSource* source = nullptr;
  std::vector<Scheme> schemes;
  // By size and point.
  std::vector<std::vector<Point>> levels;
};

// The task points to `source`, which is that of the same settings.
Task make_task(const Settings& settings, const GraphSource& source, bool paired);

// What makes `saved` another job, as in "--seed 1, where this has --seed 2". Names of files do not.
std::optional<std::string> find_difference(const Plan& saved, const Plan& wanted);

}  // namespace kperc
