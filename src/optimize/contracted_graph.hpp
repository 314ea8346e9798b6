// One realization, as the search over surviving sets sees it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/csr.hpp"
#include "src/optimize/problem.hpp"

namespace kperc {

// Each component of the core that needs no anchor is one node here, since it can only join or leave
// the giant whole. Links to it may therefore repeat.
struct ContractedGraph {
  Csr links;
  // The nodes of the network that each node stands for.
  std::vector<std::uint32_t> weight;
  // A member of a set is an anchor unless it has this many neighbours in the set. It is zero for a
  // component of the core, and out of reach for a failed node.
  std::vector<std::uint32_t> need;
  // For each node of the network, its node here, or `kNoNode` if it is left out.
  std::vector<NodeId> image;
  // Otherwise the whole core counts, as if all its parts were one component.
  bool connected = true;

  [[nodiscard]] NodeId nodes() const { return links.nodes(); }
};

// The need of a failed node.
inline constexpr std::uint32_t kUnreachableNeed = ~0U;

// If `among` is not empty, the nodes outside it are left out. It holds the core.
ContractedGraph contract_core(const Csr& graph, std::span<const std::uint32_t> need,
                              Objective objective = Objective::kGiant, const NodeFlags& among = {});

// The nodes that have their `need` of neighbours among each other, or are anchored.
NodeFlags core_held_by(const Csr& graph, std::span<const std::uint32_t> need,
                       const NodeFlags& anchored);

// A connected set of a contracted graph's nodes.
struct Survivors {
  NodeFlags member;
  std::int64_t size = 0;
  std::int64_t anchors = 0;
};

// The giant component of the core that `anchored` holds up.
Survivors giant_held_by(const ContractedGraph& graph, const NodeFlags& anchored);

// The members that have too few neighbours among the members.
NodeFlags anchors_of(const ContractedGraph& graph, const NodeFlags& member);

// Numbers the components of `member` from zero. Other nodes get `kNoNode`.
std::vector<NodeId> number_components(const Csr& graph, const NodeFlags& member);

// The heaviest component of `member`.
NodeFlags heaviest_component(const ContractedGraph& graph, const NodeFlags& member);

}  // namespace kperc
