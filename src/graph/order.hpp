// An order in which nodes are attacked or reinforced: one file in orders/, and one line in the list
// below.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "kernels/model/needs.hpp"

#define KPERC_NODE_ORDERS(ORDER) \
  ORDER(kDegreeOrder)            \
  ORDER(kCorenessOrder)          \
  ORDER(kAdaptiveDegreeOrder)    \
  ORDER(kCoreHdOrder)            \
  ORDER(kWeakNeighbourOrder)     \
  ORDER(kLocalizedOrder)         \
  ORDER(kPairsOrder)

namespace kperc {

class RandomSequence;

// Gives the first node the rank N - 1, and the last the rank 0. Any thread may call it.
using DrawRanks = std::function<void(RandomSequence& random, std::span<std::uint32_t> ranks)>;

struct NodeOrder {
  std::string_view name;
  std::string_view other_spelling;
  // Fingerprints hold it, so it never changes. It is no other order's, and no `SchemeKind`'s.
  std::uint64_t number;
  // Those from 20 to 39 are kept for orders and their searches, and are listed in
  // docs/random-stream.md.
  Purpose attack_purpose = Purpose::kAttackTies;
  Purpose scheme_purpose = Purpose::kRankTies;
  // Whether it depends on the point's fixed needs, beside its links.
  bool follows_core = false;

  // An order has one of these two. The first gives each node a score, of which the highest comes
  // first; memory is taken for every value up to the highest.
  std::vector<std::uint32_t> (*scores)(NodeId nodes, std::span<const Link> links) = nullptr;
  // The second does the work that all draws share. Its result does not refer to the arguments.
  DrawRanks (*prepare)(const Graph& graph, const Point& point, const Needs& needs) = nullptr;
};

// Gives the nodes whose rank is still `kNoNode` the lowest ranks, at random.
void rank_the_rest(std::span<std::uint32_t> ranks, RandomSequence& random);

#define KPERC_DECLARE_ORDER(order) extern const NodeOrder order;
KPERC_NODE_ORDERS(KPERC_DECLARE_ORDER)
#undef KPERC_DECLARE_ORDER

#define KPERC_LIST_ORDER(order) &(order),
inline constexpr const NodeOrder* kNodeOrders[] = {KPERC_NODE_ORDERS(KPERC_LIST_ORDER)};
#undef KPERC_LIST_ORDER

}  // namespace kperc
