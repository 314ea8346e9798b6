#pragma once

#include <vector>

#include "src/base/graph.hpp"

namespace kperc {

// By u, then by v, in place.
void sort_links(std::vector<Link>& links);

}  // namespace kperc
