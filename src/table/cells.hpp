#pragma once

#include <optional>

#include "kperc/table.hpp"

namespace kperc {

// Empty when the value does not exist.
inline Cell cell_of(const std::optional<double>& value) { return value ? Cell(*value) : Cell(); }

}  // namespace kperc
