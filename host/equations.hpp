// The mean-field equations for any needs and layers; docs/model.md states them. Entry l of x is the
// chance that a link of layer l leads from the core to the core.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "host/demand.hpp"
#include "host/fixed_point.hpp"
#include "host/joint_degrees.hpp"

namespace kperc {

// Nodes that have not failed, and whose needs follow one rule.
struct NodeGroup {
  // The chances that a node is one of them, and that a link leads to one.
  double weight = 0;
  double along_link = 0;
  std::shared_ptr<const JointDegrees> degrees;
  // For each of its `laws`.
  std::vector<Demands> demands;
  bool reinforced = false;
};

// A giant is the largest fixed point of `step` below `start`, whose first entries are each layer's
// xg.
struct GiantEquations {
  Chances start;
  RisingMap step;
  // Its share of the nodes.
  std::function<double(const Chances&)> size;
};

class Equations {
 public:
  Equations(std::size_t layers, std::vector<NodeGroup> groups)
      : layers_(layers), groups_(std::move(groups)) {}

  // x and n after failure and before pruning.
  [[nodiscard]] Chances unpruned() const;
  [[nodiscard]] double unpruned_size() const;
  // x and n after one more round of pruning.
  [[nodiscard]] Chances pruned(const Chances& x) const;
  [[nodiscard]] double pruned_size(const Chances& x) const;
  // The ordinary nodes of the core that have just enough in some layer.
  [[nodiscard]] double corona(const Chances& x) const;

  // Of the core at x. They refer to these equations.
  [[nodiscard]] GiantEquations giant(const Chances& x) const;
  [[nodiscard]] GiantEquations mutual_giant(const Chances& x) const;

 private:
  std::size_t layers_;
  std::vector<NodeGroup> groups_;
};

}  // namespace kperc
