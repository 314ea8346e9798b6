#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// Sets `Totals::predicted_rounds`, for the rounds that the run has seen.
void predict_rounds(const Settings& settings, Totals& totals);

// From a run of `kRoundCounter`: for each row of `simulate`, in order, a row for each round.
Table cascade_table(const EnsembleResult& result);

}  // namespace kperc
