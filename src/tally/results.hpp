// From totals to means and their errors.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "kperc/observer.hpp"
#include "kperc/table.hpp"
#include "src/tally/estimates.hpp"

namespace kperc {

struct PointResult {
  NodeId nodes = 0;
  // Indices into `EnsembleResult::schemes`, `attacks` and `needs`.
  std::uint32_t scheme = 0;
  std::uint32_t attack = 0;
  std::uint32_t need = 0;
  std::uint32_t k = 0;
  double p = 0;
  double q = 0;
  double c = 0;
  // What was computed: the realizations of all instances together, and the instances among them.
  std::uint64_t realizations = 0;
  std::uint32_t instances = 0;
  Estimate n;
  Estimate ng;

  // n_g minus n_g at q = 0 in the same realization. Empty without `kBenefitTally`.
  Estimate benefit;
};

struct EnsembleResult {
  // Empty for a plan that descends. Ordered by size, attack, scheme, K, p, q and c, the last
  // changing fastest, each in the order given.
  std::vector<PointResult> points;
  // The tallies that have columns after n and ng, and their estimates by point and tally.
  Tallies further_tallies;
  std::vector<Estimate> further;
  std::vector<Need> needs;
  std::vector<std::string> schemes;
  // Empty unless the table has the `attack` column.
  std::vector<std::string> attacks;
  // Whether the table has the `scheme` and `instances` columns.
  bool names_schemes = false;
  bool several_instances = false;

  // The run was stopped early.
  bool partial = false;
  // For `Table::metadata`.
  std::vector<std::pair<std::string, Cell>> metadata;
  // Null on every rank but the first.
  std::shared_ptr<const Totals> totals;
};

// All but the points.
EnsembleResult result_heading(const Plan& plan, const Shard& shard);

// The totals must be finished with; the result keeps them.
EnsembleResult result_of(Totals totals);

// Warns of the points whose errors rest on a handful of outcomes.
void note_shaky_errors(const Totals& totals, const Observer& observer);

}  // namespace kperc
