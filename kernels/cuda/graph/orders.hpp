// The order in which a rising level picks the nodes of a realization: that of the job's attack for
// `Purpose::kFailure` if it has one, and otherwise that of the (draw, node) pairs.
#pragma once

#include "kernels/cuda/graph/work.hpp"

namespace kperc::gpu {

// The same realizations on consecutive graphs of a `Work`.
struct Realizations {
  std::uint32_t first_graph = 0;
  std::uint32_t graphs = 1;
  std::uint64_t first = 0;
  std::uint32_t count = 0;
};

// What `rank_nodes` allocates for each node when memory is short, and it goes one realization at a
// time.
inline constexpr std::uint64_t kRankingWords = 5;

// Queues the ranks, by graph, realization and original node. Under an attack they may be wrong in
// ways that none of the job's levels can tell.
void rank_nodes(Device& device, const Work& work, Realizations which, Purpose purpose, Words ranks);

}  // namespace kperc::gpu
