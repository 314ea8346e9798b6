#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "kernels/cpu/machine.hpp"
#include "kernels/cpu/planes/workspace.hpp"
#include "kernels/cpu/simd/visits.hpp"

namespace kperc::cpu {

// The synchronous rounds of one point.
struct Cascade {
  // By lane, after the rounds that all lanes have done together.
  LaneCounts live{};
  LaneCounts duration{};
  std::uint32_t rounds = 0;
  // By thread and round; empty unless the job wants them.
  std::vector<std::vector<RoundLosses>> losses;

  // A round took `lost` nodes from a lane.
  void lose(unsigned member, unsigned lane, std::uint32_t round, std::uint32_t lost) {
    if (lost == 0) return;
    duration[lane] = round;
    live[lane] -= lost;
    if (losses.empty()) return;
    if (losses[member].size() <= round) losses[member].resize(round + 1);
    losses[member][round].add(live[lane] + lost, live[lane]);
  }
};

struct SingleLane {
  unsigned lane;
  unsigned member;
  // One for each plane, with a bit for each node.
  std::span<Word* const> bitmaps;
  LaneSpace& space;
};

// A plane that single lanes read, and what becomes of it.
struct LentPlane {
  enum Fate { kSpoilt, kRestored, kWritten };
  // If null, there is no bitmap either.
  Word* plane = nullptr;
  Fate fate = kSpoilt;
};

// Up to 512 realizations of a job, from realization 32 * first_word, on their way through sampling,
// pruning and labelling.
class Batch {
 public:
  Batch(const Layout& graph_layout, Workspace& workspace, const Task& whole_task,
        std::uint64_t word, unsigned word_count, Profile& totals);

  // Takes the point's links, and unless it follows one of the same curve, its needs.
  void turn_to(const Point& point, bool follows);

  // Shares the padded nodes among the threads, and passes each part with its thread's number.
  void for_ranges(const std::function<void(NodeRange, unsigned)>& work) const;

  // Calls `work` for each of `some` lanes, whose state fits a core's own cache. It returns the
  // links that it visited.
  void for_single_lanes(std::initializer_list<LentPlane> planes, const LaneSet& some,
                        const std::function<std::uint64_t(const SingleLane&)>& work);

  // plane = combine(plane, other), word by word.
  template <class Combine>
  void combine(Word* plane, const Word* other, Combine combine_words) const {
    for_ranges([=, width = words](NodeRange range, unsigned) {
      std::transform(plane + range.begin * width, plane + range.end * width,
                     other + range.begin * width, plane + range.begin * width, combine_words);
    });
  }
  void copy(Word* plane, const Word* from) const;
  void clear(Word* plane) const;

  [[nodiscard]] LaneCounts count(const Word* plane) const;
  [[nodiscard]] std::uint64_t realization(unsigned lane) const {
    return first_word * kWordLanes + lane;
  }
  [[nodiscard]] double mean_degree() const;
  [[nodiscard]] Pruning pruning() const { return {rule, reinforced, others}; }

  // Counts the round that has just been done in all lanes, if the job follows the cascade.
  void end_round();

  const Layout& layout;
  Workspace& space;
  const Task& task;
  const Job& job;
  const std::uint64_t first_word;
  const unsigned words;
  // The lanes that belong to the job. All others are dead.
  LaneSet lanes;
  Neighbourhood graph;
  std::uint64_t kept_links;
  Rule rule;

  // Reinforced nodes are always alive.
  Word* const alive;
  Word* const reinforced;
  Word* const scratch[2];
  // Those that need `Rule::other_k`, or null.
  Word* others = nullptr;
  // Whoever borrows the plane of reinforced nodes clears this.
  bool has_reinforced = false;
  // If given, pruning goes in synchronous rounds.
  std::optional<Cascade> cascade;

  Profile& profile;
};

// Rough cycle counts, fitted on one core, that choose between working on all lanes at once and on
// one realization at a time. They change speed alone, and counting work in place of reading a clock
// makes the choice repeatable.
namespace cost {

// Reading all lanes of one neighbour.
inline double of_sliced_link(const Batch& batch) { return batch.graph.prefetch ? 11 : 5; }
inline constexpr double kSlicedNode = 20;
inline constexpr double kWake = 2;

// One visit to every node.
inline double of_full_round(const Batch& batch) {
  return static_cast<double>(batch.layout.nodes) *
         (kSlicedNode + batch.mean_degree() * of_sliced_link(batch));
}

// Drawing for one purpose, or any other pass that takes every lane of every node apart.
inline double of_lane_pass(const Batch& batch) {
  return static_cast<double>(batch.layout.nodes) * batch.words * 8;
}

// How much dearer work on single realizations becomes when it leaves threads idle.
inline double of_idle_threads(const Batch& batch) {
  const WorkspaceShape& shape = batch.space.shape;
  return static_cast<double>(shape.members) /
         std::min({shape.lane_members, batch.lanes.size(), kWordLanes});
}

// Removing one node of one realization, and adding one to a component.
inline double of_removal(const Batch& batch) {
  return (25 + 3 * batch.mean_degree()) * of_idle_threads(batch);
}
inline double of_joining(const Batch& batch) {
  return (40 + 3 * batch.mean_degree()) * of_idle_threads(batch);
}

}  // namespace cost
}  // namespace kperc::cpu
