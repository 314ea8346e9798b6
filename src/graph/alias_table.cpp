#include "src/graph/alias_table.hpp"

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

}  // namespace kperc
