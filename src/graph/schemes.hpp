// Which nodes are reinforced, and how p and q become the integer levels of a `Point`.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kernels/model/job.hpp"
#include "src/base/graph.hpp"

namespace kperc {

struct NodeOrder;

// Fingerprints hold these numbers, or in place of the last that of the order.
enum class SchemeKind { kRandom = 0, kRanked = 3, kFixed = 4, kOrdered = -1 };

// An order in which nodes are reinforced, or attacked.
struct Scheme {
  SchemeKind kind = SchemeKind::kRandom;
  // For the `scheme` column: as it was typed, or "fixed:FILE" for --reinforced.
  std::string name = "random";
  // The nodes of a ranked or fixed scheme, in the file's order.
  std::vector<NodeId> listed;
  const NodeOrder* order = nullptr;
};

Scheme scheme_by(const NodeOrder& order);

// Whether its order is drawn step by step, with no fixed score or list behind it.
bool is_drawn(const Scheme& scheme);

// The values for the `q` column: those asked for, or a fixed set's share of the nodes.
std::vector<double> reinforced_fractions(const Scheme& scheme, const std::vector<double>& q,
                                         NodeId nodes);

// The highest q that a scheme can serve: 1, or the share of the nodes that its file lists.
double highest_fraction(const Scheme& scheme, NodeId nodes);

// Whether the ranks differ between densities, so that each density needs a `Job` of its own.
bool ranks_depend_on_links(const Scheme& scheme);

// The point without what the order does not depend on. Points that leave the same can share a job.
Point order_basis(const Scheme& scheme, const Point& point);

// For `Job::scheme` and `Job::attack`. They refer to `scheme` and to the tables of `needs`.
OrderOn<ReinforcementOrder> scheme_order(const Scheme& scheme, const Point& point,
                                         const Needs& needs);
OrderOn<FailureOrder> attack_order(const Scheme& scheme, const Point& point, const Needs& needs);

// Empty for the random scheme. Nodes that a file does not list have rank `kNoNode`.
std::vector<std::uint32_t> reinforcement_ranks(const Scheme& scheme, const Graph& graph,
                                               const Point& point, const Needs& needs,
                                               Stream stream);

// Equal in every release for schemes that choose the same nodes, whatever their files are called.
std::uint64_t fingerprint_of(const Scheme& scheme);

// A count, or a fraction of the nodes when below 1. It refuses one that the nodes cannot meet.
NodeId budget_in_nodes(double budget, NodeId nodes);

// For `Point::reinforced`. It refuses a q that needs more nodes than are listed.
std::uint64_t reinforced_level(const Scheme& scheme, Sampling sampling, double q, NodeId nodes);

// For `Point::spared`.
std::uint64_t spared_level(Sampling sampling, double p, NodeId nodes);

}  // namespace kperc
