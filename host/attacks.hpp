// The nodes that an attack spares on one undirected layer. It is blind to reinforcement.
#pragma once

#include "host/degree_law.hpp"
#include "host/equations.hpp"
#include "host/setting.hpp"

namespace kperc {

struct Spared {
  // Their degrees, links to failed nodes included.
  DegreeLaw law;
  // The chance that a link from one of them leads to another.
  double along_link = 0;
};

// Both take 0 < p < 1 and a graph that has links.

// The lowest degrees.
Spared spared_by_degree(const DegreeLaw& law, const Setting& setting);

// What a breadth-first search reaches last; docs/model.md has the equations.
class LocalizedAttack {
 public:
  LocalizedAttack(DegreeLaw law, const Setting& setting);

  [[nodiscard]] Spared spared() const;
  // Adds the reinforced nodes that were attacked to the giant of the nodes that were spared.
  [[nodiscard]] GiantEquations whole_giant(const GiantEquations& spared) const;

 private:
  [[nodiscard]] double kept(double hit) const;

  DegreeLaw law_;
  Setting setting_;
  // The chance that the attack arrives along a link in time to make a node fail.
  double hit_ = 0;
};

}  // namespace kperc
