#pragma once

#include <cstdint>
#include <string_view>

#include "src/base/graph.hpp"

namespace kperc {

// For formats that number their nodes from 1 to `count`: removes the first word of `line` and
// returns its node, from 0. Throws an `InputFault` that calls the number a `noun`.
NodeId take_node_number(std::string_view& line, std::uint64_t count, std::string_view noun);

}  // namespace kperc
