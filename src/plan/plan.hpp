// Everything that decides an ensemble's numbers except how many realizations it has.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kernels/model/curves.hpp"
#include "kernels/model/job.hpp"
#include "src/graph/schemes.hpp"
#include "src/graph/source.hpp"
#include "src/plan/measure.hpp"
#include "src/plan/need.hpp"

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
  std::uint32_t need = 0;
  std::uint32_t p = 0;
  std::uint32_t q = 0;
  std::uint32_t c = 0;
  std::uint32_t attack = 0;
};

// What `risk` says of a node apart from its counts.
struct NodeFacts {
  std::string label;
  std::uint32_t degree = 0;
  std::uint32_t coreness = 0;
  // The chance that it is reinforced, and whether it can be in the core when nothing fails.
  // Negative in a checkpoint of version 2, which lacks them.
  double reinforced = -1;
  std::int32_t in_intact_core = -1;
};

// What a command asks of a run beyond its settings.
struct Goal {
  // After those that the settings ask for, or in their place if these descend.
  Tallies tallies;
  Counters counters;
  // With `kNodeCounter`, so that shards can be merged without the network.
  std::vector<NodeFacts> nodes;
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
  Tallies tallies{&kCoreTally, &kGiantTally};
  Counters counters;
  // --survivors, with `kSurvivalTally`.
  double survivors = 0;
  std::optional<double> target_se;
  std::vector<SchemeLabel> schemes;
  bool names_schemes = false;
  std::vector<Need> needs;
  std::vector<double> p;
  std::vector<GraphSize> sizes;
  // What a descent removes.
  Axis axis = Axis::kSpared;

  // Whether --target-se allows for an outcome that has not been seen.
  bool expects_rare = false;
  std::vector<SchemeLabel> attacks{{"random", 0}};
  bool names_attacks = false;
  std::vector<NodeFacts> nodes;
  // The fingerprint of --node-K's values, or zero.
  std::uint64_t node_needs = 0;
  bool mutual = false;
  // The links at a mean degree, over those of one undirected layer.
  std::uint32_t links_per_degree = 1;

  // A place among `tallies` or `counters`, or their number if the plan lacks it.
  [[nodiscard]] std::size_t index_of(const Tally* tally) const {
    return std::ranges::find(tallies, tally) - tallies.begin();
  }
  [[nodiscard]] std::size_t index_of(const Counter* counter) const {
    return std::ranges::find(counters, counter) - counters.begin();
  }
  [[nodiscard]] bool has(const Tally* tally) const { return index_of(tally) < tallies.size(); }
  [[nodiscard]] bool has(const Counter* counter) const {
    return index_of(counter) < counters.size();
  }
  [[nodiscard]] bool descends() const { return tallies.front()->descends; }
  // In the random stream. Sizes that are fitted together must be independent.
  [[nodiscard]] std::uint32_t instance_number(std::uint32_t size, std::uint32_t instance) const {
    return has(&kAtTally) ? size * instances + instance : instance;
  }

  // Of one size.
  [[nodiscard]] std::uint32_t points() const;
  [[nodiscard]] std::uint32_t curve_length() const;
  [[nodiscard]] Coordinates coordinates(std::uint32_t point) const;
  // The words of one sample.
  [[nodiscard]] unsigned sample_values() const;
};

Measures measures_of(const Plan& plan);

// What one of a descent's tallies is multiplied by for people to read.
double unit_of(const Plan& plan, std::uint32_t size, std::uint32_t point, const Tally& tally);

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
  // For `Needs`. The first reaches to the largest size.
  std::vector<std::uint32_t> node_k;
  std::vector<std::uint32_t> layer_k;

  [[nodiscard]] Needs needs_at(NodeId nodes) const {
    return {std::span(node_k).first(node_k.empty() ? 0 : nodes), layer_k};
  }
};

// The task points to `source`, which is that of the same settings.
Task make_task(const Settings& settings, const GraphSource& source, const Goal& goal);

// What makes `saved` another job, as in "--seed 1, where this has --seed 2". Names of files do not.
std::optional<std::string> find_difference(const Plan& saved, const Plan& wanted);

}  // namespace kperc
