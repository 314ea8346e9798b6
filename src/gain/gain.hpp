#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// The steps of the default grid of q.
inline constexpr int kGainSteps = 100;

// What `gain` returns.
Table gain_table(const Settings& settings);

// The same without and with `curve`, from one computation.
struct GainTables {
  Table optimum;
  Table curve;
};

GainTables gain_tables(const Settings& settings);

}  // namespace kperc
