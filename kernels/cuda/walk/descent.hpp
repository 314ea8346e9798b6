// `Backend::descend` on the GPU. A sample is sequential, so each has a warp, which shares the links
// of one node at a time.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/cuda/graph/pair_graphs.hpp"
#include "kernels/cuda/runtime/device.hpp"
#include "kernels/staged.hpp"

namespace kperc::gpu {

// The samples that fill the GPU, or `bytes` of its memory.
std::uint32_t busy_descents(const Device& device, const Instances& instances, std::uint64_t bytes);

void descend(Device& device, const Instances& instances, const Job& job, Axis axis,
             unsigned threads, std::span<Descent> found);

// Graphs of one size. Node v of graph g is g * nodes + v in `ends` and `offsets`.
struct DescentGraphs {
  std::uint32_t nodes = 0;
  // Both ends of every link, and where each graph's links start.
  Words ends;
  Words link_starts;
  Words offsets;
  // For each entry of a row, the neighbour and the link's place in its graph.
  Words targets;
  Words link_ids;
};

// Which nodes a level picks in each draw: an instance's realization.
struct DescentPicks {
  // Empty when the draw is compared with the level.
  Words ranks;
  // Zero when all draws share their ranks.
  std::uint32_t stride = 0;
};

// What a sample has found so far, which is kept between launches.
struct DescentProgress {
  // Going down: the nodes in the log. Going up: those still to be added.
  std::uint32_t logged;
  std::uint32_t core, components, largest, second_bound;
  // Of the state below.
  std::uint32_t last_giant, last_second;
  Descent found;
};

// Samples are numbered by instance, point and realization.
struct DescentBatch {
  DescentGraphs graphs;
  Stream stream;
  std::uint64_t first_realization = 0;
  std::uint32_t realizations = 0;
  std::uint32_t samples = 0;
  bool cuts_links = false;
  bool attacked = false;
  Array<Point> points;
  DescentPicks reinforced;
  DescentPicks spared;
  // Each draw's nodes by rising failure rank.
  Words order;

  // For each sample and node. A node's state is the lowest whose core holds it, once it is removed.
  Words states;
  Words slack;
  Words forest;
  // The nodes in the order of removal, and at the last of each state the rounds of pruning.
  Words log;
  Words rounds;
  // The components by size less one.
  Words of_size;
  Array<DescentProgress> progress;
  // Empty, or by point and size.
  Array<Wide> drops;
};

// These queue kernels. The first needs `ends` and `link_starts`.
void build_descent_rows(Device& device, const DescentGraphs& graphs);
// Each draw's nodes by rising (draw, node).
void order_by_draws(Device& device, const DescentBatch& batch, Purpose purpose, Words order);
void invert_orders(Device& device, std::uint32_t nodes, Words orders, Words inverses);
void start_descents(Device& device, const DescentBatch& batch);
// Over the states in [low, high), of which a sample may lack some. State s has s nodes spared, or s
// links.
void descend_states(Device& device, const DescentBatch& batch, std::uint32_t low,
                    std::uint32_t high);
void ascend_states(Device& device, const DescentBatch& batch, std::uint32_t low,
                   std::uint32_t high);

}  // namespace kperc::gpu
