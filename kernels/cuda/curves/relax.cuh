// Rounds in which cells work out their steps again from their neighbours', in place. Steps move one
// way only, so a stale read puts a change off and never loses it. A rule has
//
//   Words steps()                  what changes
//   result(cell, own, open, rounds)   the whole warp calls this for the new steps of the `open`
//                                  lanes, with top bits on those that are final
//   affected(theirs, changed)      the lanes in which a neighbour's step may follow a change
#pragma once

#include "kernels/cuda/curves/steps.cuh"
#include "kernels/cuda/runtime/rounds.cuh"

namespace kperc::gpu {

// One team's cell.
struct Cell {
  std::uint32_t column = 0;
  // The cell of the column's node 0.
  std::uint32_t first = 0;
  NodeId node = 0;
  // None unless some lane of the team is open.
  Links links;

  [[nodiscard]] KPERC_DEVICE std::uint32_t word() const {
    return (first + node) * kCellWords + thread_in_team();
  }
};

// The whole warp calls this. Each thread gets `visit(neighbour's cell, its word, link's step)` for
// four links at a time while it `wants` more, with a word that is final and late past the last.
template <bool kByLayer = false, class Wants, class Visit>
KPERC_DEVICE void walk_links(const CurveBatch& batch, Words steps, const Cell& cell, Rounds& rounds,
                             Wants wants, Visit visit) {
  constexpr std::uint32_t kAtOnce = kTeamThreads / 2;
  const Words column = steps.slice(cell.first * kCellWords + thread_in_team(), 0);
  NodeId target = 0;
  std::uint32_t appears = 0;
#pragma unroll 1
  for (std::uint32_t done = 0;; done += kAtOnce) {
    // Past the last link too, since `wants` may empty counters of a byte that the padding fills.
    const std::uint32_t left = wants() && done < cell.links.count ? cell.links.count - done : 0;
    const std::uint32_t wanting = ballot(left != 0);
    if (wanting == 0) return;
    if (done % kTeamThreads == 0 && team_voted(wanting) &&
        done + thread_in_team() < cell.links.count) {
      const std::uint32_t entry = cell.links.first + done + thread_in_team();
      target = load((kByLayer ? batch.layered.rows : batch.graph).targets, entry);
      if (batch.axis == Axis::kLinks)
        appears = load(kByLayer ? batch.layered_link_steps : batch.link_steps, entry);
    }
    rounds.note_links(smaller(left, kAtOnce));
    const std::uint32_t source = team_leader() + done % kTeamThreads;
    NodeId nodes[kAtOnce];
    std::uint32_t words[kAtOnce];
    for (std::uint32_t at = 0; at < kAtOnce; ++at) {
      nodes[at] = shuffle(target, source + at);
      words[at] = at < left ? load_relaxed(column, nodes[at] * kCellWords) : ~0U;
    }
    for (std::uint32_t at = 0; at < kAtOnce; ++at) {
      visit(cell.first + nodes[at], words[at],
            batch.axis == Axis::kLinks ? shuffle(appears, source + at) : 0);
    }
  }
}

// Gives `update.add` the step from which each neighbour is there, until none of the `open` lanes is
// `update.undecided()`.
template <bool kByLayer = false, class Update>
KPERC_DEVICE void add_neighbours(const CurveBatch& batch, Words steps, const Cell& cell,
                                 std::uint32_t open, Update& update, Rounds& rounds) {
  walk_links<kByLayer>(
      batch, steps, cell, rounds, [&] { return (open & update.undecided()) != 0; },
      [&](std::uint32_t /*other*/, std::uint32_t theirs, std::uint32_t appears) {
        theirs &= kStepBits;
        update.add(batch.axis == Axis::kLinks ? later(theirs, in_every_byte(appears)) : theirs);
      });
}

// `opened` is the warp's ballot of open lanes.
KPERC_DEVICE Cell cell_of(const CurveBatch& batch, std::uint32_t number, std::uint32_t opened) {
  const std::uint32_t column = number / batch.graph.nodes;
  const std::uint32_t first = column * batch.graph.nodes;
  return {column, first, number - first,
          team_voted(opened) ? links_of(batch, column, number - first) : Links{}};
}

// Marks the neighbours that may follow the `changed` lanes of `result`.
template <class Rule>
KPERC_DEVICE void wake_neighbours(const CurveBatch& batch, const Rule& rule, Cell cell,
                                  std::uint32_t changed, std::uint32_t result, Bytes awake,
                                  Rounds& rounds) {
  // A hub has too many to read.
  if (team_voted(ballot(changed != 0)) && cell.links.count >= kHubDegree) {
    KPERC_TRACE(hub_woke_every_neighbour);
    for (std::uint32_t link = thread_in_team(); link < cell.links.count; link += kTeamThreads) {
      store_relaxed(awake, cell.first + load(batch.graph.targets, cell.links.first + link), 1);
    }
    changed = 0;
  }
  walk_links(
      batch, rule.steps(), cell, rounds, [&] { return changed != 0; },
      [&](std::uint32_t other, std::uint32_t theirs, std::uint32_t /*appears*/) {
        if ((changed & ~theirs & rule.affected(theirs & kStepBits, result & kStepBits)) != 0) {
          store_relaxed(awake, other, 1);
        }
      });
}

// Returns whether the team's cell changed. `awake` is empty if the next round visits every cell.
template <class Rule>
KPERC_DEVICE bool relax_cell(const CurveBatch& batch, const Rule& rule, std::uint32_t number,
                             bool present, Bytes awake, Rounds& rounds) {
  const std::uint32_t word = number * kCellWords + thread_in_team();
  const std::uint32_t own = present ? load_relaxed(rule.steps(), word) : ~0U;
  const std::uint32_t open = ~own & kTopBits;
  const std::uint32_t opened = ballot(open != 0);
  if (opened == 0) return false;
  const Cell cell = cell_of(batch, number, opened);
  const std::uint32_t result =
      choose_bytes(open, rule.result(cell, own & kStepBits, open, rounds), own);
  const std::uint32_t changed = lanes_below(0, (result ^ own) & kStepBits);
  if (changed != 0) store_relaxed(rule.steps(), word, result);
  const std::uint32_t changing = ballot(changed != 0);
  if (changing != 0 && awake.size != 0)
    wake_neighbours(batch, rule, cell, changed, result, awake, rounds);
  return team_voted(changing);
}

// While many cells change, a round visits all. Afterwards a change wakes the neighbours that it may
// affect, and a round visits only those.
template <class Rule>
class Relaxation {
 public:
  KPERC_DEVICE Relaxation(const CurveBatch& batch, const Rule& rule, Rounds& rounds)
      : batch_(batch), rule_(rule), rounds_(rounds) {}

  // Returns to every thread how many cells changed.
  KPERC_DEVICE std::uint32_t run_round() {
    const std::uint32_t cells = batch_.cells();
    const Bytes now = batch_.awake.slice(odd_ ? cells : 0, cells);
    const Bytes next = batch_.awake.slice(odd_ ? 0 : cells, wakes_ ? cells : 0);
    std::uint32_t changed = 0;
    for_each_in_teams(
        cells,
        [&](std::uint32_t cell) {
          if (woke_ && load(now, cell) == 0) return false;
          now.data[cell] = 0;
          return true;
        },
        [&](std::uint32_t cell, bool present) {
          if (relax_cell(batch_, rule_, cell, present, next, rounds_) && thread_in_team() == 0)
            ++changed;
        });
    reserve(rounds_.counters(), Rounds::kFirst, changed);
    changed = rounds_.finish().first;
    if (woke_) KPERC_TRACE(woken_cells_visited);
    woke_ = wakes_;
    wakes_ = changed < cells / kSparseShare;
    odd_ = !odd_;
    return changed;
  }

 private:
  static constexpr std::uint32_t kSparseShare = 2;

  const CurveBatch& batch_;
  const Rule& rule_;
  Rounds& rounds_;
  // Whether the last round marked cells, and whether this one does. The first does not, and
  // clears the marks that the second sets.
  bool woke_ = false;
  bool wakes_ = false;
  bool odd_ = false;
};

}  // namespace kperc::gpu
