// Draws an index in proportion to its weight in constant time, by Walker's alias method.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/job.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {

std::vector<AliasColumn> alias_columns(std::vector<double> weights);

inline std::uint32_t draw_alias(std::span<const AliasColumn> columns, RandomSequence& random) {
  const std::uint32_t index = random.below(static_cast<std::uint32_t>(columns.size()));
  const AliasColumn column = columns[index];
  // A mask, since a mispredicted branch would make each draw wait for the last one's cache miss.
  const std::uint32_t own = 0U - static_cast<std::uint32_t>(random.word() < column.own_share);
  return (index & own) | (column.alias & ~own);
}

}  // namespace kperc
