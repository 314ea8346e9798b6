// The tables of `theory`, `compare` and `phase`.
#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

Table theory_table(const Settings& settings);
Table comparison_table(const Settings& settings);
Table phase_table(const Settings& settings);

}  // namespace kperc
