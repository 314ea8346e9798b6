#pragma once

#include "src/io/table/records.hpp"

namespace kperc {

// The sample in the dialect that best makes links of the text.
TableSample sample_edge_table(const TextSample& text);

}  // namespace kperc
