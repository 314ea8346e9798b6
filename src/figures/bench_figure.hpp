#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// Each kernel's speedup on each workload.
Figure bench_figure(const Settings& settings, const Table& table);

}  // namespace kperc
