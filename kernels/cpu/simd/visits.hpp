// Bit-sliced work on one node's row for all lanes at once.
//
// Threads visit different nodes of one plane without locks. A bit changes in one direction only, so
// a stale or torn read is still a state that the neighbour once had, and its change wakes the
// reader for another visit.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/cpu/lanes.hpp"
#include "kernels/cpu/rule.hpp"

namespace kperc::cpu {

inline constexpr std::size_t kMostVisits = 256;

struct Neighbourhood {
  Rows rows;
  unsigned words = 0;
  // Worth it once a plane outgrows the core's own cache.
  bool prefetch = false;
};

struct Visits {
  // At most `kMostVisits`. Those that changed are moved to the front.
  std::span<NodeId> nodes;
  // Set for a node that can never change again.
  std::uint8_t* settled = nullptr;
  std::size_t changed_nodes = 0;
  std::uint64_t changed_bits = 0;
  std::uint64_t links = 0;
};

struct Pruning {
  Rule rule;
  // Null where none is, which needs layers.
  const Word* reinforced = nullptr;
  // Those that need `Rule::other_k`.
  const Word* others = nullptr;
};

// Clears the lanes in which a node of `alive` is not reinforced and lacks neighbours. It does so in
// `left`, which is `alive` itself or a copy.
void visit_to_prune(const Neighbourhood& graph, const Pruning& pruning, const Word* alive,
                    Word* left, Visits& visits);

// Sets the lanes in which a live node has a reached neighbour.
void visit_to_flood(const Neighbourhood& graph, const Word* alive, Word* reached, Visits& visits);

// Three bits a lane: 0 for a node that is dead or reinforced, 1 for one that lacks neighbours, and
// otherwise 1 + the fewest neighbours that it takes to remove it, capped at 7. `slack` may take the
// plane of the reinforced nodes.
void encode_slack(const Neighbourhood& graph, const Pruning& pruning, const Word* alive,
                  NodeRange range, std::span<Word* const, 3> slack);

// Of the live nodes of `lanes` that are not reached, those with one live neighbour go to `leaves`,
// which may be `reached`, and those with more to `inner`. Without `leaves`, both go to `inner`.
void split_rest(const Neighbourhood& graph, const Word* alive, const Word* reached,
                const LaneSet& lanes, NodeRange range, Word* inner, Word* leaves);

// Marks as reached, in each of `lanes`, the first of `range` that is alive with k live neighbours,
// and takes that lane out of `lanes`.
void place_pivots(const Neighbourhood& graph, std::uint32_t k, const Word* alive, NodeRange range,
                  LaneSet& lanes, Word* reached);

}  // namespace kperc::cpu
