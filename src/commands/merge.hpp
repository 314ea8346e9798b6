#pragma once

#include <string>
#include <vector>

#include "kperc/parameters.hpp"
#include "kperc/table.hpp"

namespace kperc {

// What `simulate` would return for the run whose shards saved these checkpoints. Of `parameters`
// it reads the observer, `samples`, and `checkpoint` as a new file for the joined run.
Table merge(const std::vector<std::string>& files, const Parameters& parameters);

}  // namespace kperc
