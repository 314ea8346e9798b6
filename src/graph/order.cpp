#include "src/graph/order.hpp"

#include "src/graph/random_sequence.hpp"

namespace kperc {

void rank_the_rest(std::span<std::uint32_t> ranks, RandomSequence& random) {
  std::vector<NodeId> rest;
  for (NodeId node = 0; node < ranks.size(); ++node) {
    if (ranks[node] == kNoNode) rest.push_back(node);
  }
  random.shuffle(std::span(rest), rest.size());
  for (NodeId rank = 0; rank < rest.size(); ++rank) ranks[rest[rank]] = rank;
}

}  // namespace kperc
