// From totals to means and their errors.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "kperc/table.hpp"
#include "src/tally/totals.hpp"

namespace kperc {

struct PointResult {
  NodeId nodes = 0;
  // An index into `EnsembleResult::schemes`.
  std::uint32_t scheme = 0;
  std::uint32_t k = 0;
  double p = 0;
  double q = 0;
  double c = 0;
  // What was computed: the realizations of all instances together, and the instances among them.
  std::uint64_t realizations = 0;
  std::uint32_t instances = 0;
  Estimate n;
  Estimate ng;
  // Empty without --second.
  Estimate ng2;
  // n_g minus n_g at q = 0 in the same realization. Empty without `EnsembleOptions::paired`.
  Estimate benefit;
};

struct EnsembleResult {
  // Ordered by size, scheme, K, p, q and c, the last changing fastest, each in the order given.
  std::vector<PointResult> points;
  std::vector<std::string> schemes;
  // Whether the table has the `scheme`, `instances` and `ng2` columns.
  bool names_schemes = false;
  bool several_instances = false;
  bool second = false;
  // The run was stopped early.
  bool partial = false;
  // For `Table::metadata`.
  std::vector<std::pair<std::string, Cell>> metadata;
};

// All but the points.
EnsembleResult result_heading(const Plan& plan, const Shard& shard);

std::vector<PointResult> point_results(const Totals& totals);

}  // namespace kperc
