// A set of anchors that changes, and a running estimate of what each node is worth to it.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "src/optimize/scout.hpp"

namespace kperc {

class WorkingSet {
 public:
  // If `among` lists any nodes, only they may join.
  WorkingSet(const Csr& graph, const AnchorProblem& problem, Scout& scout, const Anchors& anchors,
             std::span<const NodeId> among = {});

  // Refines the estimates on `lanes` more realizations. Earlier ones count `memory` times as much
  // as they did.
  void look(unsigned lanes, double memory);

  void add(NodeId node);
  void drop(NodeId node);
  void become(const Anchors& anchors);

  // The `count` nodes outside the set that are worth most, or all that there are.
  [[nodiscard]] Anchors most_promising(std::size_t count) const;
  // The `count` anchors that are worth least, from the least on.
  [[nodiscard]] Anchors least_missed(std::size_t count) const;

  // Adds promising nodes that are not close to each other, since such would share their gains.
  void add_best(std::size_t count, std::span<const NodeId> barred = {});
  // Looks and adds by turns until there are `size` anchors, for about `work`.
  void grow(std::size_t size, double work);
  // Looks and drops by turns, likewise. Returns the dropped nodes in order.
  Anchors shrink(std::size_t size, double work);

  // In the order added.
  [[nodiscard]] const Anchors& anchors() const { return anchors_; }
  [[nodiscard]] bool holds(NodeId node) const { return anchored_[node] != 0; }
  [[nodiscard]] double worth(NodeId node) const { return worth_[node]; }

  // The realizations of one look, if `work` has to pay for `looks`.
  [[nodiscard]] unsigned lanes_for(double work, double looks) const;

 private:
  [[nodiscard]] bool is_worth_more(NodeId a, NodeId b) const;
  Anchors doubtful_nodes();
  template <typename Visit>
  void around(NodeId node, Visit visit) const;
  void toggle(NodeId node);
  std::size_t step_towards(std::size_t size, double& work);

  const Csr& graph_;
  const AnchorProblem& problem_;
  Scout& scout_;
  std::span<const NodeId> among_;
  Anchors anchors_;
  NodeFlags anchored_;
  // Near a node that has changed since the last look.
  NodeFlags disturbed_;
  NodeId turn_ = 0;
  std::vector<double> worth_;
  // The realizations behind each estimate, less those that changes nearby have outdated.
  std::vector<double> evidence_;
};

}  // namespace kperc
