// The benefit of reinforcement, from theory or from simulation, before any cost is counted.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/gain.hpp"
#include "src/gain/gain.hpp"

namespace kperc {

struct BenefitAt {
  double q = 0;
  // Empty where a stopped simulation has no result.
  std::optional<double> benefit;
  std::optional<double> se;
  // Zero in theory.
  std::int64_t realizations = 0;
};

// Everything that does not depend on alpha and w.
struct Benefits {
  Need need;
  double p = 1;
  double c = 0;
  std::string scheme;
  std::string attack;
  // Empty unless the run has several sizes.
  std::optional<NodeId> nodes;
  // Up to the budget.
  BenefitCurve curve;
  // At the values of -q, or on the default grid.
  std::vector<BenefitAt> grid;
  // How many solutions were needed so far, and how many did not converge.
  std::size_t solved = 0;
  std::size_t unconverged = 0;
};

struct BenefitRequest {
  // Theory skips the one that is not wanted.
  bool curve = true;
  bool grid = true;
  // Called for each size, scheme, need, p and c in turn; `curve.between` is valid during the call.
  std::function<void(const Benefits&)> take;
};

// Each returns a table with no columns that holds the run's metadata and whether it is partial.
Table predict_benefits(const Settings& settings, const BenefitRequest& request);
Table simulate_benefits(const Settings& settings, const BenefitRequest& request);

}  // namespace kperc
