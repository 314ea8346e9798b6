#include "host/joint_degrees.hpp"

#include <numeric>
#include <utility>

namespace kperc {

double JointDegrees::unit_degree() const {
  return std::accumulate(means.begin(), means.end(), 0.0) / static_cast<double>(layers());
}

JointDegrees independent_layers(const std::vector<DegreeLaw>& laws, bool directed) {
  JointDegrees joint{.classes = {{.ends = std::vector(laws.size(), 1.0)}}, .directed = directed};
  for (std::uint32_t layer = 0; layer < laws.size(); ++layer) {
    joint.laws.push_back({layer, laws[layer]});
    joint.means.push_back(laws[layer].degree->mean());
    joint.classes.front().laws.push_back(layer);
  }
  return joint;
}

JointDegrees counted_degrees(const std::map<std::vector<std::uint32_t>, double>& counts,
                             bool directed) {
  JointDegrees joint{.means = std::vector(counts.begin()->first.size(), 0.0), .directed = directed};
  double nodes = 0;
  for (const auto& entry : counts) nodes += entry.second;
  for (const auto& [degrees, count] : counts) {
    for (std::size_t layer = 0; layer < degrees.size(); ++layer) {
      joint.means[layer] += count * degrees[layer];
    }
  }
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> indices;
  for (const auto& [degrees, count] : counts) {
    JointDegrees::Class& added = joint.classes.emplace_back();
    added.weight = count / nodes;
    for (std::uint32_t layer = 0; layer < degrees.size(); ++layer) {
      const auto [entry, is_new] = indices.try_emplace({layer, degrees[layer]}, joint.laws.size());
      if (is_new) joint.laws.push_back({layer, histogram_law({{degrees[layer], 1}})});
      added.laws.push_back(entry->second);
      // A layer with no links is the limit of a vanishing density.
      const double ends = joint.means[layer];
      added.ends.push_back(ends > 0 ? count * degrees[layer] / ends : added.weight);
    }
  }
  for (double& mean : joint.means) mean /= nodes;
  return joint;
}

}  // namespace kperc
