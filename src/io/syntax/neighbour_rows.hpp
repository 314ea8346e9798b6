// What SIF and adjacency lists share: a node a row, followed by its neighbours.
#pragma once

#include <functional>

#include "src/io/raw_network.hpp"
#include "src/io/table/records.hpp"

namespace kperc {

// A tab between two fields makes tabs the only delimiter, so that labels may hold spaces.
Dialect blanks_dialect(const TextSample& sample);

// Leaves of a line's fields the node and its neighbours, or nothing; returns the last link's
// weight.
using TidyRow = std::function<std::string_view(
    std::string_view line, std::vector<std::string_view>& fields, RawNetwork& network)>;

RawNetwork read_neighbour_rows(TextInput& input, Dialect dialect, bool tags_are_labels,
                               const TidyRow& tidy);

}  // namespace kperc
