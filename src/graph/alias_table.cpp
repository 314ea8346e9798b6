#include "src/graph/alias_table.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace kperc {

std::vector<AliasColumn> alias_columns(std::vector<double> weights) {
  std::vector<AliasColumn> columns(weights.size());
  const double scale =
      static_cast<double>(weights.size()) / std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<std::uint32_t> light;
  std::vector<std::uint32_t> heavy;
  for (std::uint32_t index = 0; index < weights.size(); ++index) {
    weights[index] *= scale;
    (weights[index] < 1 ? light : heavy).push_back(index);
    columns[index] = {0, index};
  }
  // A column that is left over is full but for rounding, and stays its own alias.
  while (!light.empty() && !heavy.empty()) {
    const std::uint32_t index = light.back();
    const std::uint32_t donor = heavy.back();
    light.pop_back();
    columns[index] = {static_cast<std::uint32_t>(weights[index] * 0x1p32), donor};
    weights[donor] -= 1 - weights[index];
    if (weights[donor] < 1) {
      heavy.pop_back();
      light.push_back(donor);
    }
  }
  return columns;
}

void draw_aliases(std::span<const AliasColumn> columns, RandomSequence& random,
                  std::span<std::uint32_t> drawn) {
  const auto count = static_cast<std::uint32_t>(columns.size());
  std::array<std::uint32_t, 256> words;
  for (std::size_t first = 0; first < drawn.size(); first += words.size()) {
    const auto some = drawn.subspan(first, std::min(words.size(), drawn.size() - first));
    RandomSequence::Cursor cursor(random);
    for (std::size_t at = 0; at < some.size(); ++at) {
      some[at] = cursor.below(count);
      words[at] = cursor.word();
      __builtin_prefetch(&columns[some[at]]);
    }
    for (std::size_t at = 0; at < some.size(); ++at) {
      const AliasColumn column = columns[some[at]];
      // A mask, since this branch could not be predicted.
      const std::uint32_t own = 0U - static_cast<std::uint32_t>(words[at] < column.own_share);
      some[at] = (some[at] & own) | (column.alias & ~own);
    }
  }
}

}  // namespace kperc
