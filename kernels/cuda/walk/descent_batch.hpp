// What the kernels of descents work on. State s of a sample has s nodes spared, or s links.
#pragma once

#include "kernels/cuda/graph/device_graph.hpp"
#include "kernels/model/results.hpp"

namespace kperc::gpu {

// The need of a node that nothing removes.
inline constexpr std::uint32_t kImmune = 0xffffffffU;

// Samples are numbered by graph, realization and point, and items by sample and node.
struct DescentBatch {
  Adjacency graphs;
  Stream stream;
  std::uint64_t first_realization = 0;
  std::uint32_t realizations = 0;
  std::uint32_t samples = 0;
  bool cuts_links = false;
  bool attacked = false;
  // Each graph's `point_count` start `point_stride` after the last's.
  Array<Point> points;
  std::uint32_t point_count = 0;
  std::uint32_t point_stride = 0;
  ConstantWords needs_by_node;
  ConstantWords needs_by_layer;
  // By graph and original node; or empty.
  ConstantWords schemes;
  // By graph, realization and original node. Empty where draws are compared with the level.
  Words reinforcement_ranks;
  Words failure_ranks;
  Words other_need_ranks;
  // The nodes by graph, realization and failure rank; empty when links are cut.
  Words order;

  // By item and layer: the neighbours that a node needs, one more than it has if that is too many.
  Words needs;
  // By item: the lowest state whose core holds the node.
  Words states;
  // By sample.
  Array<Descent> found;
  // Empty, or by point and size.
  Array<Wide> drops;
};

// What a walk has found so far, which is kept between launches.
struct WalkProgress {
  // Going down: the nodes in the log. Going up: those still to be added.
  std::uint32_t logged;
  std::uint32_t core, components, largest, second_bound;
  // Of the state below.
  std::uint32_t last_giant, last_second;
  Descent found;
};

// Fills `order` and `needs`, and `states` with the lowest state in which each node is spared or
// reinforced, or ~0 for none.
void start_descents(Device& device, const DescentBatch& batch);

// Each then fills `found`, naming removals by their states, and adds to `drops`.
void walk_descents(Device& device, const DescentBatch& batch);
void bisect_descents(Device& device, const DescentBatch& batch);

// Names removals as `Descent` does.
void name_removals(Device& device, const DescentBatch& batch);

}  // namespace kperc::gpu
