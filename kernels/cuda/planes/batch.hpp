// What the kernels work on. A word holds one node's bit in 32 lanes, and a column is one such word
// for every node. Up to 32 columns make a tile, stored node by node, so that a node's row of a full
// tile is one 128-byte warp access. A band is the lanes of a column that belong to one point, a
// realization each: all 32, or with few realizations a part, beside the next points of its curve.
#pragma once

#include <cstdint>

#include "kernels/cuda/graph/device_graph.hpp"
#include "kernels/cuda/runtime/array.hpp"
#include "kernels/model/needs.hpp"

namespace kperc::gpu {

// Words are counted in 31 bits.
inline constexpr std::uint64_t kMaxBatchWords = (std::uint64_t{1} << 31) - 1;
// The words in a 32-byte sector, the least that memory delivers.
inline constexpr std::uint32_t kSectorWords = 8;

struct Shape {
  std::uint32_t nodes = 0;
  std::uint32_t hubs = 0;
  std::uint32_t degree_planes = 0;
  // A tile has 2^width_shift columns.
  std::uint32_t width_shift = 0;
  std::uint32_t tiles = 0;
  // A column has 1, 2, 4 or more bands, each of 2^band_shift lanes, from lane 0 up.
  std::uint32_t bands = 1;
  std::uint32_t band_shift = 0;
  // Each graph has this many columns in turn, which fill whole tiles.
  std::uint32_t graphs = 1;
  std::uint32_t graph_columns = 0;
  std::uint32_t layers = 1;

  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t width() const { return 1U << width_shift; }
  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t columns() const { return tiles << width_shift; }
  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t column_lanes() const { return bands << band_shift; }
  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t lanes() const { return columns() * kWordLanes; }
  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t words() const { return columns() * nodes; }
  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t graph_of(std::uint32_t column) const {
    return graphs == 1 ? 0 : column / graph_columns;
  }
  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t entries() const { return bands * columns(); }
  // The first lane of each band.
  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t band_starts() const {
    std::uint32_t starts = 0;
    for (std::uint32_t band = 0; band < bands; ++band) starts |= 1U << (band << band_shift);
    return starts;
  }
  // Where a band is in `Batch::draws` and `Batch::rules`. For band 0 that is its column.
  [[nodiscard]] KPERC_HOST_DEVICE std::uint32_t entry(std::uint32_t column,
                                                      std::uint32_t band) const {
    return band * columns() + column;
  }

  // How many threads a pass over the words and the hubs' links can use.
  [[nodiscard]] std::uint64_t threads() const {
    return words() + std::uint64_t{hubs} * tiles * kBlockThreads;
  }
};

// What sampling needs to know of a band. One with no lanes is idle.
struct alignas(16) BandDraws {
  // The first realization / 32.
  std::uint64_t index = 0;
  std::uint64_t spared = 0;
  std::uint64_t reinforced = 0;
  // Its realizations among those 32, which are consecutive and fill the band from its first lane.
  std::uint32_t lanes = 0;
  NodeId anchor = kNoNode;
  std::uint64_t others = 0;
  // Where nodes are ranked anew in each realization, the row of its first.
  std::uint32_t rank_row = 0;

  [[nodiscard]] KPERC_HOST_DEVICE std::uint64_t level(Purpose purpose) const {
    if (purpose == Purpose::kOtherNeed) return others;
    return purpose == Purpose::kFailure ? spared : reinforced;
  }
};

// What pruning and labelling need to know of it. The bands of a column share their needs, and none
// has more links than the one before it.
struct alignas(8) BandRules {
  std::uint32_t k = 0;
  std::uint32_t links = 0;

  friend bool operator==(const BandRules&, const BandRules&) = default;
};

// The rest of a column's needs, which are kept apart because most jobs never read them.
struct alignas(16) FinerNeeds {
  std::uint32_t other_k = 0;
  std::uint32_t layer_ks = kSameInEveryLayer;
  std::uint64_t share = 0;

  friend bool operator==(const FinerNeeds&, const FinerNeeds&) = default;
};

// The graph layer by layer, and the tables of `Needs`.
struct Layered {
  // Each layer's rows come `stride` after those of the one before. With one layer, the graph.
  Adjacency rows;
  std::uint32_t stride = 0;
  ConstantWords by_node;
  ConstantWords by_layer;
};

// Each has a section of `Batch::tallies`, indexed by 32 * column + lane.
enum Tally : std::uint32_t {
  // Node counts. The last two are of the largest components outside the flooded one, leaving out
  // single nodes.
  kCore,
  kFlooded,
  kLargest,
  kSecondLargest,
  // A job that needs none of the rest has no sections for them.
  kUsualTallies,
  // The nodes of all mutual components.
  kMembers = kUsualTallies,
  kDuration,
  kCorona,
  // The sum of s (s - 1) over the components outside the flooded one.
  kLowPairs,
  kHighPairs,
  kAllTallies
};

struct Batch {
  Shape shape;
  Adjacency graph;
  Layered layered;
  // Whether there is more to the rule than one K on one layer.
  bool general = false;
  // Whether any column lacks some of the links.
  bool thinned = false;
  // Whether the bands of any column differ in their links.
  bool thinned_by_band = false;
  // Whether each four columns share their rules, so that one thread can sweep them together.
  bool in_quads = false;
  // Whether `kLowPairs` and `kHighPairs` are wanted.
  bool sums_pairs = false;
  // No node but a hub needs more.
  std::uint32_t top_k = 0;
  Array<BandDraws> draws;
  Array<BandRules> rules;
  Array<FinerNeeds> finer;
  Words alive;
  // Alive and not reinforced.
  Words mortal;
  // Empty, or where a live node needs `FinerNeeds::other_k`.
  Words others;
  Words tallies;
  Control control;

  [[nodiscard]] KPERC_HOST_DEVICE Words tally(Tally which) const {
    return tallies.slice(std::uint64_t{which} * shape.lanes(), shape.lanes());
  }
};

// The size of a stage's scratch arrays, which `Arrays::carve` lays out.
template <class Arrays>
std::uint64_t scratch_words(const Shape& shape) {
  Arena arena;
  Arrays::carve(arena, shape);
  return arena.used_words();
}

}  // namespace kperc::gpu
