#pragma once

#include "src/plan/plan.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// A scheme is drawn once for an instance, so the errors on a single one leave out how its draws
// differ. This says so for each scheme whose reinforced nodes depend on the seed.
void note_drawn_schemes(const Settings& settings, const Task& task);

}  // namespace kperc
