// A score by which a scheme ranks nodes: one file in scores/, and one line in the list below.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "src/base/graph.hpp"

#define KPERC_NODE_SCORES(SCORE) \
  SCORE(kDegreeScore)            \
  SCORE(kCorenessScore)

namespace kperc {

struct NodeScore {
  std::string_view name;
  // Fingerprints hold it, so it never changes. It is no other score's, and no `SchemeKind`'s.
  std::uint64_t number;
  // The highest comes first. Memory is taken for every value up to the highest.
  std::vector<std::uint32_t> (*of_nodes)(NodeId nodes, std::span<const Link> links);
};

#define KPERC_DECLARE_SCORE(score) extern const NodeScore score;
KPERC_NODE_SCORES(KPERC_DECLARE_SCORE)
#undef KPERC_DECLARE_SCORE

#define KPERC_LIST_SCORE(score) &(score),
inline constexpr const NodeScore* kNodeScores[] = {KPERC_NODE_SCORES(KPERC_LIST_SCORE)};
#undef KPERC_LIST_SCORE

}  // namespace kperc
