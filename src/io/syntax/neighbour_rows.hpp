// What SIF and adjacency lists share: a node a row, followed by its neighbours.
#pragma once

#include <functional>

#include "src/io/raw_network.hpp"
#include "src/io/table/records.hpp"

namespace kperc {

// A tab between two fields makes tabs the only delimiter, so that labels may hold spaces.
Dialect blanks_dialect(const TextSample& sample);

// `tidy` leaves of a line's fields the node and its neighbours, or nothing.
RawNetwork read_neighbour_rows(
    TextInput& input, Dialect dialect, bool tags_are_labels,
    const std::function<void(std::string_view, std::vector<std::string_view>&)>& tidy);

}  // namespace kperc
