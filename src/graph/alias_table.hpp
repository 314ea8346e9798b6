// Draws an index in proportion to its weight in constant time, by Walker's alias method.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/job.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {

std::vector<AliasColumn> alias_columns(std::vector<double> weights);

// Fills `drawn`. Each draw takes a column, and then a word that picks between it and its alias.
void draw_aliases(std::span<const AliasColumn> columns, RandomSequence& random,
                  std::span<std::uint32_t> drawn);

}  // namespace kperc
