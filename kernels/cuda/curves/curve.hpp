// A whole curve at once. Its points are steps 0, 1, 2... of rising p, q or link density, so the
// core only grows, and a byte for each node and realization says at which step the node joins it:
//
//   joins(v) = min(reinforced(v), max(spared(v), the K-th smallest joins(u) among its neighbours))
//
// with K the need of v, and the maximum over the layers. The core is the largest set that holds, so
// this is the least solution. A second byte says at which step the node is connected to a pivot,
// and histograms of the two give the sizes.
#pragma once

#include <cstdint>

#include "kernels/cuda/planes/batch.hpp"

namespace kperc::gpu {

// A step takes seven bits, and the number of steps stands for "never".
inline constexpr std::uint32_t kMostSteps = 127;
// A cell is one node's bytes in one column: a sector.
inline constexpr std::uint32_t kCellWords = kSectorWords;
// Bytes are counted in 31 bits.
inline constexpr std::uint64_t kMostCells = kMaxBatchWords / kWordLanes;

using Bytes = Array<std::uint8_t>;

// Up to 32 realizations of one curve on one graph.
struct CurveColumn {
  // The level along the curve is not read.
  BandDraws draws;
  // For a curve along the links, those of its last step.
  BandRules rules;
  std::uint32_t graph = 0;
  FinerNeeds finer;
};

// Cells are stored column by column, so that the cache holds all that a column's nodes read.
struct CurveBatch {
  Adjacency graph;
  Layered layered;
  // As in a `Batch`.
  bool general = false;
  bool sums_pairs = false;
  // Whether every component is to be found, and not just the largest.
  bool labels_all = false;
  bool counts_corona = false;
  Axis axis = Axis::kSpared;
  std::uint32_t steps = 0;
  // Whether any column lacks some of the links.
  bool thinned = false;
  // Of each step, and then higher than any, `kMostSteps` in all.
  Array<Wide> levels;
  Array<CurveColumn> columns;
  // Along the links only: the step at which each entry of the graph appears, and each of `layered`.
  Bytes link_steps;
  Bytes layered_link_steps;

  // A cell each. In the first two, a byte's top bit says that it can change no further.
  Words joins;
  Words connects;
  // Along q only.
  Words reinforced;
  // Empty, or a word for each cell: the lanes that need `FinerNeeds::other_k`.
  Words others;
  // A byte for each cell, twice: whether to look at it in this round, and in the next.
  Bytes awake;

  // For each lane, the steps below this may have a larger component than the pivot's.
  Bytes unsettled;
  // An entry for each byte of `joins`.
  Array<Wide> forest;
  // The bytes that are in the forest, and the next step at which each has links to join.
  Words members;
  Bytes due;

  // A section for each `Tally`, by column, step and lane.
  Words tallies;
  Words progress;
  Control control;

  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t cells() const {
    return static_cast<std::uint32_t>(columns.size) * graph.nodes;
  }
  [[nodiscard]] KPERC_HOST_DEVICE Words tally(Tally which, std::uint32_t column) const {
    return tallies.slice((which * columns.size + column) * steps * kWordLanes, steps * kWordLanes);
  }
};

// What a launch leaves for the next.
enum CurveProgress : std::uint32_t {
  kAllConnected,
  kEffortLeft,
  kNextStep,
  kEndStep,
  kListed,
  kCurveProgressWords
};

struct CurveSampler {
  Stream stream;
  // Empty for random reinforcement; by graph and original node.
  ConstantWords scheme;
  // Each is empty where draws are compared with the levels. Otherwise it has a row for each
  // realization, with a rank for each original node.
  struct {
    ConstantWords reinforcement;
    ConstantWords failure;
    ConstantWords other_need;
  } ranks;
};

// These run in this order. The first starts `joins` from below, at the step of the node's draws.
void sample_curve(Device& device, const CurveBatch& batch, const CurveSampler& sampler);
void prune_curve(Device& device, const CurveBatch& batch, std::uint32_t top_k);
// Only if `counts_corona`: counts the nodes that leave the corona at each step.
void count_curve_corona(Device& device, const CurveBatch& batch);
// Finds `connects`, or gives up where that takes long.
void flood_curve(Device& device, const CurveBatch& batch);
// Counts the nodes that join, and that connect, at each step. For any other tally than
// `kFlooded` it counts the steps of `connects` alone.
void count_curve(Device& device, const CurveBatch& batch, Tally of_connects = kFlooded);
// Turns those counts into the tallies of each step.
void label_curve_remainder(Device& device, const CurveBatch& batch);

}  // namespace kperc::gpu
