// At the steps where the pivot's component holds less than half of the core, another may be larger,
// and the second largest may be anywhere. The nodes outside it go into a union-find forest, step by
// step, as they and their links appear. A tree is always part of a true component, and all of one
// that the pivot has not reached.
#include "kernels/cuda/curves/steps.cuh"
#include "kernels/cuda/label/ranking.cuh"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/rounds.cuh"

namespace kperc::gpu {
namespace {

// A lock-free union-find that knows its sizes while it grows. An entry is a parent in the high word
// and a size in the low, so that one atomic both adds to a size and tells whether it was a root's.
struct SizedForest {
  static constexpr Wide kSingle = Wide{kNoNode} << 32 | 1;
  Array<Wide> entries;

  KPERC_DEVICE static std::uint32_t parent_in(Wide entry) { return entry >> 32; }

  // Moves `member` to its root, halving the path, and returns the root's entry.
  KPERC_DEVICE Wide climb(std::uint32_t& member) const {
    while (true) {
      const Wide entry = load_relaxed(entries, member);
      if (parent_in(entry) == kNoNode) return entry;
      const Wide above = load_relaxed(entries, parent_in(entry));
      if (parent_in(above) == kNoNode) {
        member = parent_in(entry);
        return above;
      }
      store_relaxed(entries, member, above >> 32 << 32);
      member = parent_in(above);
    }
  }

  // Returns the size that it leaves at the root, or zero if they were joined already. Of the calls
  // that build a tree at the same time, the last to add to its root gets the whole size.
  KPERC_DEVICE std::uint32_t unite(std::uint32_t a, std::uint32_t b) const {
    Wide hooked = 0;
    do {
      const Wide of_a = climb(a);
      const Wide of_b = climb(b);
      if (a == b) return 0;
      hooked = a > b ? of_a : of_b;
    } while (atomic_compare_exchange(entries, larger(a, b), hooked, Wide{smaller(a, b)} << 32) !=
             hooked);
    const auto size = static_cast<std::uint32_t>(hooked);
    Wide found = atomic_add(entries, smaller(a, b), size);
    while (parent_in(found) != kNoNode) {
      KPERC_TRACE(size_passed_on);
      found = atomic_add(entries, parent_in(found), size);
    }
    return static_cast<std::uint32_t>(found) + size;
  }
};

// Calls `visit(column, lane)` with the threads of a warp for a column's lanes.
template <class Visit>
KPERC_DEVICE void for_each_curve_lane(const CurveBatch& batch, Visit visit) {
  for (std::uint32_t column = warp_in_grid(); column < batch.columns.size; column += grid_warps()) {
    visit(column, thread_in_warp());
  }
}

// Adds up the histograms, and returns the highest of `unsettled`.
KPERC_DEVICE std::uint32_t find_unsettled_steps(const CurveBatch& batch, Rounds& rounds) {
  for_each_curve_lane(batch, [&](std::uint32_t column, std::uint32_t lane) {
    std::uint32_t core = 0;
    std::uint32_t flooded = 0;
    std::uint32_t past_corona = 0;
    std::uint32_t end = 0;
    for (std::uint32_t step = 0; step < batch.steps; ++step) {
      const std::uint32_t at = step * kWordLanes + lane;
      core += load(batch.tally(kCore, column), at);
      flooded += load(batch.tally(kFlooded, column), at);
      store(batch.tally(kCore, column), at, core);
      store(batch.tally(kFlooded, column), at, flooded);
      if (batch.counts_corona) {
        past_corona += load(batch.tally(kCorona, column), at);
        store(batch.tally(kCorona, column), at, core - past_corona);
      }
      if (core - flooded > (batch.labels_all ? 0 : flooded)) end = step + 1;
    }
    batch.unsettled.data[column * kWordLanes + lane] = end;
    end = warp_max(end);
    if (lane == 0) atomic_max(rounds.counters(), Rounds::kFirst, end);
  });
  // A flood that was told to stop has left steps that would lead out of the forest.
  return rounds.finish(/*polls=*/true).first;
}

// Lists the nodes that join at an unsettled step, and are not connected at once. Returns how many.
KPERC_DEVICE std::uint32_t list_members(const CurveBatch& batch, bool connected, Rounds& rounds) {
  const std::uint32_t words = batch.cells() * kCellWords;
  const Words unsettled{reinterpret_cast<std::uint32_t*>(batch.unsettled.data)};
  for_each_warp_index(words, [&](std::uint32_t word) {
    std::uint32_t joins = 0;
    std::uint32_t lanes = 0;
    if (word < words) {
      joins = load(batch.joins, word) & kStepBits;
      lanes = lanes_below(
          joins,
          load(unsettled, word / kCellWords / batch.graph.nodes * kCellWords + thread_in_team()));
      if (connected && lanes != 0) lanes &= ~load(batch.connects, word);
    }
    std::uint32_t at = reserve(rounds.counters(), Rounds::kFirst, count_bits(lanes));
    for_each_bit(lanes, [&](std::uint32_t bit) {
      const std::uint32_t member = 4 * word + bit / 8;
      batch.forest.data[member] = SizedForest::kSingle;
      store(batch.members, at, member);
      batch.due.data[at++] = joins >> (bit - 7);
    });
  });
  return rounds.finish().first;
}

// A team joins those of a member's links that appear at this step, if it is their later end.
// Returns the next step at which one of this thread's links appears.
KPERC_DEVICE std::uint32_t join_member(const CurveBatch& batch, std::uint32_t member,
                                       std::uint32_t step, bool connected, Rounds& rounds) {
  const auto step_in = [](Words steps, std::uint32_t at) {
    return load(bytes_of(steps), at) & kMostSteps;
  };
  const std::uint32_t column = member / kWordLanes / batch.graph.nodes;
  const std::uint32_t first = column * batch.graph.nodes * kWordLanes + member % kWordLanes;
  const bool along_links = batch.axis == Axis::kLinks;
  const std::uint32_t joins = along_links ? step_in(batch.joins, member) : step;
  if (along_links && (step >= load(batch.unsettled, column * kWordLanes + member % kWordLanes) ||
                      (connected && step >= step_in(batch.connects, member)))) {
    return kMostSteps;
  }
  const Links links = links_of(batch, column, (member - first) / kWordLanes);
  for (std::uint32_t link = thread_in_team(); link < links.count; link += kTeamThreads) {
    const std::uint32_t appears = along_links ? load(batch.link_steps, links.first + link) : 0;
    if (appears > step) return appears;
    if (larger(appears, joins) < step) continue;
    rounds.note_links(1);
    const std::uint32_t other = first + load(batch.graph.targets, links.first + link) * kWordLanes;
    const std::uint32_t theirs = step_in(batch.joins, other);
    if (theirs > joins || (theirs == joins && other > member)) continue;
    const std::uint32_t size = SizedForest{batch.forest}.unite(member, other);
    if (size != 0 && !batch.labels_all)
      raise_to(batch.tally(kLargest, column), step * kWordLanes + member % kWordLanes, size);
  }
  return kMostSteps;
}

KPERC_DEVICE void join_step(const CurveBatch& batch, std::uint32_t members, std::uint32_t step,
                            bool connected, Rounds& rounds) {
  for_each_in_teams(
      members, [&](std::uint32_t at) { return load(batch.due, at) == step; },
      [&](std::uint32_t at, bool present) {
        std::uint32_t next =
            present ? join_member(batch, load(batch.members, at), step, connected, rounds)
                    : kMostSteps;
        sync_warp();
        if (batch.axis != Axis::kLinks) return;
        for (std::uint32_t distance = 1; distance < kTeamThreads; distance *= 2) {
          next = smaller(next, shuffle(next, thread_in_warp() ^ distance));
        }
        if (present && thread_in_team() == 0) batch.due.data[at] = next;
      });
  rounds.finish();
}

// A component outside the pivot's is gone once the two meet, so each step looks at all the roots.
KPERC_DEVICE void rank_step(const CurveBatch& batch, std::uint32_t members, std::uint32_t step,
                            bool connected) {
  const std::uint64_t section = batch.columns.size * batch.steps * kWordLanes;
  for_each_index(members, [&](std::uint32_t at) {
    const std::uint32_t member = load(batch.members, at);
    const Wide entry = load(batch.forest, member);
    if (entry <= SizedForest::kSingle) return;
    if (connected && step >= (load(bytes_of(batch.connects), member) & kMostSteps)) return;
    KPERC_TRACE(component_ranked_at_a_step);
    const std::uint32_t column = member / kWordLanes / batch.graph.nodes;
    rank_component(
        batch.tallies.slice((column * batch.steps + step) * kWordLanes + member % kWordLanes, 0),
        section, static_cast<std::uint32_t>(entry), batch.sums_pairs);
  });
  sync_grid();
}

// Components only grow.
KPERC_DEVICE void carry_largest_on(const CurveBatch& batch, std::uint32_t end) {
  for_each_curve_lane(batch, [&](std::uint32_t column, std::uint32_t lane) {
    std::uint32_t largest = 0;
    for (std::uint32_t at = lane; at < end * kWordLanes; at += kWordLanes) {
      largest = larger(largest, load(batch.tally(kLargest, column), at));
      store(batch.tally(kLargest, column), at, largest);
    }
  });
}

KPERC_KERNEL void remainder_curve_kernel(bool resumes, CurveBatch batch) {
  const bool connected = load(batch.progress, kAllConnected) != 0;
  std::uint32_t step = resumes ? load(batch.progress, kNextStep) : 0;
  std::uint32_t end = resumes ? load(batch.progress, kEndStep) : 0;
  std::uint32_t members = resumes ? load(batch.progress, kListed) : 0;
  Rounds rounds(batch.control);
  if (!resumes) end = find_unsettled_steps(batch, rounds);
  if (!resumes && end != 0) members = list_members(batch, connected, rounds);
  if (!connected) KPERC_TRACE(curve_labelled_without_a_flood);
  while (step < end && members != 0) {
    join_step(batch, members, step, connected, rounds);
    if (batch.labels_all) rank_step(batch, members, step, connected);
    if (++step < end && rounds.pauses()) break;
    if (step == end && !batch.labels_all) carry_largest_on(batch, end);
  }
  if (thread_in_grid() == 0) {
    store(batch.progress, kNextStep, step);
    store(batch.progress, kEndStep, end);
    store(batch.progress, kListed, members);
  }
  rounds.report();
}

}  // namespace

void label_curve_remainder(Device& device, const CurveBatch& batch) {
  launch_until_done(device, "remainder", std::uint64_t{batch.cells()} * kCellWords,
                    remainder_curve_kernel, batch);
}

}  // namespace kperc::gpu
