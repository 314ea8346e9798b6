// The degrees that nodes have in all the layers at once.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "host/degree_law.hpp"

namespace kperc {

// A mixture of classes of nodes. Within a class, the degrees in the layers are independent.
struct JointDegrees {
  // Classes that have the same law in a layer share it, so that it is evaluated once.
  struct LayerLaw {
    std::uint32_t layer = 0;
    DegreeLaw law;
  };
  struct Class {
    // Its share of the nodes.
    double weight = 1;
    // For each layer, an index into the `laws`, and its share of the ends of that layer's links.
    std::vector<std::uint32_t> laws;
    std::vector<double> ends;
  };

  std::vector<LayerLaw> laws;
  std::vector<Class> classes;
  // Each layer's mean degree at a density of 1.
  std::vector<double> means;
  // Whether the layers are pairs, each of which holds the two ends of directed links.
  bool directed = false;

  [[nodiscard]] std::size_t layers() const { return means.size(); }
  // The mean of the `means`.
  [[nodiscard]] double unit_degree() const;
  // The layer in which the node at the other end has a link of this one.
  [[nodiscard]] std::size_t far_layer(std::size_t layer) const {
    return directed ? layer ^ 1 : layer;
  }
};

JointDegrees independent_layers(const std::vector<DegreeLaw>& laws, bool directed = false);

// From how many nodes have each combination of degrees. The density is the fraction of links kept.
JointDegrees counted_degrees(const std::map<std::vector<std::uint32_t>, double>& counts,
                             bool directed);

}  // namespace kperc
