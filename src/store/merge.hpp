#pragma once

#include <functional>
#include <string>
#include <vector>

#include "src/plan/settings.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// The result of the run whose shards saved these checkpoints. Of `settings`
// it reads the observer, `samples`, and `checkpoint` as a new file for the joined run. `check` sees
// the plan before anything is written.
EnsembleResult merge_shards(const std::vector<std::string>& paths, const Settings& settings,
                            const std::function<void(const Plan&)>& check = {});

}  // namespace kperc
