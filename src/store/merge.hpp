#pragma once

#include <string>
#include <vector>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// What `simulate` would return for the run whose shards saved these checkpoints. Of `settings`
// it reads the observer, `samples`, and `checkpoint` as a new file for the joined run.
Table merge_shards(const std::vector<std::string>& paths, const Settings& settings);

}  // namespace kperc
