// Both ends of a random link in turn, unless they have had theirs. Nodes without links come last.
#include <algorithm>

#include "src/graph/order.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/graph/source.hpp"

namespace kperc {
namespace {

void draw_pairs_of_ends(std::vector<Link> links, RandomSequence& random,
                        std::span<std::uint32_t> ranks) {
  std::ranges::fill(ranks, kNoNode);
  auto left = static_cast<NodeId>(ranks.size());
  const auto is_taken = [&](NodeId node) { return ranks[node] != kNoNode; };
  const auto take = [&](NodeId node) {
    if (!is_taken(node)) ranks[node] = --left;
  };
  // A link that is drawn twice changes nothing, so this is as good as shuffling them all.
  while (!links.empty()) {
    for (std::size_t draws = std::min(links.size(), 2 * ranks.size()); draws > 0; --draws) {
      const std::uint32_t end = random.below(static_cast<std::uint32_t>(2 * links.size()));
      const Link link = links[end / 2];
      take(end % 2 == 0 ? link.u : link.v);
      take(end % 2 == 0 ? link.v : link.u);
    }
    std::erase_if(links, [&](const Link& link) { return is_taken(link.u) && is_taken(link.v); });
  }
  rank_the_rest(ranks, random);
}

DrawRanks prepare_pairs(const Graph& graph, const Point& point, const Needs& /*needs*/) {
  const auto links = link_prefix(graph, point.links);
  return std::bind_front(draw_pairs_of_ends, std::vector(links.begin(), links.end()));
}

}  // namespace

const NodeOrder kPairsOrder{.name = "pairs",
                            .number = 9,
                            .attack_purpose = Purpose{26},
                            .scheme_purpose = Purpose{27},
                            .prepare = prepare_pairs};

}  // namespace kperc
