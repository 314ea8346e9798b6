// Labels what the flood left, exactly. A bit-sliced sweep first drops nodes with no live neighbour,
// which are most of them when there is no giant component. Each remaining (node, realization) pair
// then gets a slot in a union-find forest, as many lanes at a time as are sure to fit.
// For mutual components the forest is built again and again, in one layer after another.
#include "kernels/cuda/label/forest.cuh"
#include "kernels/cuda/label/label.hpp"
#include "kernels/cuda/label/ranking.cuh"
#include "kernels/cuda/planes/sweep.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// Stands for the flooded part of every lane, which an abandoned flood leaves joined to the rest.
constexpr std::uint32_t kFloodSlot = 0;
// The part of a slot that is in no mutual component.
constexpr std::uint32_t kNoPart = kNoNode;

struct DropSingles {
  static constexpr Counting kCounting = Counting::kAny;
  static constexpr bool kChangesCounted = false;
  static constexpr bool kByLayer = false;
  const Batch& batch;
  const LabelArrays& arrays;

  [[nodiscard]] KPERC_DEVICE Words counted() const { return batch.alive; }
  template <class Bits>
  [[nodiscard]] KPERC_DEVICE Bits wanted(Place place) const {
    return *bits_at<Bits>(arrays.unreached, place.word) &
           *bits_at<Bits>(arrays.unsettled, place.column);
  }
  template <class Bits>
  KPERC_DEVICE Bits settle(Place place, Bits /*lanes*/, Bits met) const {
    *bits_at<Bits>(arrays.unreached, place.word) = met;
    return met;
  }
};

// A warp's threads find links to join at different times. They put them here, in shared memory, so
// that all can then join one each.
class PendingUnions {
 public:
  KPERC_DEVICE explicit PendingUnions(Words forest)
      : forest_(forest), list_(shared_words().slice(warp_in_block() * kWords, kWords)) {
    if (thread_in_warp() == 0) store(list_, kCount, 0);
    sync_warp();
  }

  KPERC_DEVICE void add(std::uint32_t a, std::uint32_t b) const {
    const std::uint32_t at = atomic_add(list_, kCount, 1);
    if (at < kRoom) {
      store(list_, at, a);
      store(list_, kRoom + at, b);
    } else {
      KPERC_TRACE(union_made_at_once);
      unite(forest_, a, b);
    }
  }

  // The whole warp calls this. It leaves fewer than `enough`.
  KPERC_DEVICE void join(std::uint32_t enough) const {
    sync_warp();
    std::uint32_t count = smaller(load(list_, kCount), kRoom);
    for (; count >= enough; count -= smaller(count, kWarpThreads)) {
      if (thread_in_warp() >= count) continue;
      const std::uint32_t at = count - 1 - thread_in_warp();
      unite(forest_, load(list_, at), load(list_, kRoom + at));
    }
    sync_warp();
    if (thread_in_warp() == 0) store(list_, kCount, count);
    sync_warp();
  }

 private:
  static constexpr std::uint32_t kRoom = 2 * kWarpThreads;
  static constexpr std::uint32_t kCount = 2 * kRoom;
  static constexpr std::uint32_t kWords = kCount + 1;
  static_assert(kBlockWarps * kWords <= kSharedWords);

  Words forest_;
  Words list_;
};

// Marks the unsettled lanes, and returns the most nodes that any of them has left.
KPERC_DEVICE std::uint32_t find_unsettled(const Batch& batch, const LabelArrays& arrays,
                                          bool label_everything, Rounds& rounds) {
  for_each_column(batch.shape, [&](std::uint32_t column, std::uint32_t lane) {
    const std::uint32_t flooded = load(batch.tally(kFlooded), lane);
    const std::uint32_t left = load(batch.tally(kCore), lane) - flooded;
    const bool unsettled = left > (label_everything ? 0 : flooded);
    const std::uint32_t lanes = ballot(unsettled);
    const std::uint32_t most = lanes == 0 ? 0 : warp_max(unsettled ? left : 0);
    if (thread_in_warp() != 0) return;
    store(arrays.unsettled, column, lanes);
    if (most != 0) atomic_max(rounds.counters(), Rounds::kFirst, most);
  });
  return rounds.finish().first;
}

// Which links join: all, after a flood that completed or one that did not, or those of one layer
// within a part.
enum class Joining { kApartFromFlood, kAlsoToFlood, kWithinParts };

// The union-find of `lane_count` lanes from `first_lane`: a power of two, and a multiple of it.
class ForestPass {
 public:
  KPERC_DEVICE ForestPass(const Batch& batch, const LabelArrays& arrays, std::uint32_t first_lane,
                          std::uint32_t lane_count)
      : batch_(batch), arrays_(arrays), first_column_(first_lane / kWordLanes) {
    const Shape& shape = batch.shape;
    const std::uint32_t columns = ceil_div(lane_count, kWordLanes);
    width_shift_ = smaller(shape.width_shift, lowest_bit(columns));
    tiles_ = smaller(columns, shape.columns() - first_column_) >> width_shift_;
    lanes_ = low_bits(smaller(lane_count, kWordLanes)) << first_lane % kWordLanes;
  }

  // One large remainder makes every pass narrow, and most of those have nothing to do.
  [[nodiscard]] KPERC_DEVICE bool is_settled() const {
    return tiles_ << width_shift_ == 1 && (load(arrays_.unsettled, first_column_) & lanes_) == 0;
  }

  // A warp's words get consecutive slots, so that its accesses to the forest coalesce.
  KPERC_DEVICE void assign_slots(const Rounds& rounds) const {
    std::uint32_t pairs = 0;
    for_each_word([&](Place /*place*/, std::uint32_t lanes) { pairs += count_bits(lanes); });
    std::uint32_t next =
        kFloodSlot + 1 + shuffle(reserve(rounds.counters(), Rounds::kFirst, pairs), 0);
    for_each_word([&](Place place, std::uint32_t lanes) {
      if (ballot(lanes != 0) == 0) return;
      std::uint32_t total = 0;
      std::uint32_t slot = next + warp_sum_before(count_bits(lanes), total);
      next += total;
      if (lanes != 0) store(arrays_.per_word, place.word, slot);
      for_each_bit(lanes, [&](std::uint32_t lane) {
        store(arrays_.pool, slot, kRoot);
        store(arrays_.owners, slot++, place.column * kWordLanes + lane);
      });
    });
  }

  template <Joining kJoining>
  KPERC_DEVICE void join_links(Rounds& rounds, std::uint32_t layer = 0) const {
    const Shape& shape = batch_.shape;
    const PendingUnions unions(arrays_.pool);
    for (std::uint32_t row = block_in_grid(); row < shape.hubs * tiles_; row += grid_blocks()) {
      KPERC_TRACE(hub_links_joined_by_a_block);
      const Place place = place_at(row / shape.hubs, row % shape.hubs, thread_in_block());
      join_node<kJoining>(place, layer, slotted_at(place), thread_in_block() >> width_shift_,
                          kBlockThreads >> width_shift_, unions, rounds);
      unions.join(kWarpThreads);
    }
    for_each_word([&](Place place, std::uint32_t lanes) {
      if (place.node >= shape.hubs && place.node != kNoNode) {
        join_node<kJoining>(place, layer, lanes, 0, 1, unions, rounds);
      }
      unions.join(kWarpThreads);
    });
    unions.join(1);
  }

  // One round. Returns how many slots this thread took out of their parts, for lack of neighbours.
  [[nodiscard]] KPERC_DEVICE std::uint32_t prune_parts() const {
    std::uint32_t removed = 0;
    for_each_slot([&](Place place, std::uint32_t lane, std::uint32_t slot) {
      const std::uint32_t part = load_relaxed(arrays_.parts, slot);
      if (part == kNoPart || !has_bit(load(batch_.mortal, place.word), lane)) return;
      for (std::uint32_t layer = 0; layer < batch_.shape.layers; ++layer) {
        if (has_its_need(place, lane, layer, part)) continue;
        KPERC_TRACE(pruned_within_a_part);
        store_relaxed(arrays_.parts, slot, kNoPart);
        ++removed;
        return;
      }
    });
    return removed;
  }

  // This ends the pass, since the slots can no longer be found.
  KPERC_DEVICE void drop_partless() const {
    for_each_slot([&](Place place, std::uint32_t lane, std::uint32_t slot) {
      if (load(arrays_.parts, slot) != kNoPart) return;
      store(arrays_.unreached, place.word, load(arrays_.unreached, place.word) & ~(1U << lane));
    });
  }

  // After the members are counted.
  KPERC_DEVICE void offer_winners() const {
    for_each_slot([&](Place place, std::uint32_t bit, std::uint32_t slot) {
      const std::uint32_t lane = place.column * kWordLanes + bit;
      const std::uint32_t root = find_root(arrays_.pool, slot);
      const std::uint32_t size = root == kFloodSlot ? load(batch_.tally(kFlooded), lane)
                                                    : load_relaxed(arrays_.pool, root) - kRoot + 1;
      if (size > 1)
        raise_to(arrays_.winners, lane, component_key(size, original_node(batch_, place)));
    });
  }

 private:
  // The low bits of `index` choose the column.
  [[nodiscard]] KPERC_DEVICE Place place_at(std::uint32_t tile, std::uint32_t node,
                                            std::uint32_t index) const {
    const std::uint32_t column = tile << width_shift_ | (index & ((1U << width_shift_) - 1));
    return place_of(batch_.shape, node, first_column_ + column);
  }

  [[nodiscard]] KPERC_DEVICE std::uint32_t slotted_at(Place place) const {
    return load(arrays_.unreached, place.word) & lanes_;
  }

  // The whole warp calls `visit(place, slotted lanes)`. Past the end the node is `kNoNode`.
  template <class Visit>
  KPERC_DEVICE void for_each_word(Visit visit) const {
    const std::uint32_t nodes = batch_.shape.nodes;
    const std::uint32_t words = tiles_ * nodes << width_shift_;
    for_each_warp_index(words, [&](std::uint32_t index) {
      const std::uint32_t row = index >> width_shift_;
      Place place = place_at(row / nodes, row % nodes, index);
      if (index >= words) place.node = kNoNode;
      visit(place, index < words ? slotted_at(place) : 0);
    });
  }

  template <class Visit>
  KPERC_DEVICE void for_each_slot(Visit visit) const {
    for_each_word([&](Place place, std::uint32_t lanes) {
      std::uint32_t slot = lanes == 0 ? 0 : load(arrays_.per_word, place.word);
      for_each_bit(lanes, [&](std::uint32_t lane) { visit(place, lane, slot++); });
    });
  }

  [[nodiscard]] KPERC_DEVICE bool has_its_need(Place place, std::uint32_t lane, std::uint32_t layer,
                                               std::uint32_t part) const {
    const Links links = links_of<true>(batch_, place, layer);
    std::uint32_t missing = need_at<std::uint32_t>(batch_, place, layer, links.count).in_lane(lane);
#pragma unroll 1
    for (std::uint32_t entry = links.first; missing != 0 && entry - links.first < links.count;
         ++entry) {
      const Place far = beside(batch_.shape, place, load(batch_.layered.rows.targets, entry));
      const std::uint32_t theirs = slotted_at(far);
      if (!has_bit(theirs, lane) || !has_bit(lanes_with_link<true>(batch_, place, entry), lane))
        continue;
      const std::uint32_t slot = load(arrays_.per_word, far.word) + count_bits_below(theirs, lane);
      if (load_relaxed(arrays_.parts, slot) == part) --missing;
    }
    return missing == 0;
  }

  // A link is joined from its higher node, which spares hubs all links but those among them. A
  // completed flood has no link to a node with a slot.
  template <Joining kJoining>
  KPERC_DEVICE void join_node(Place place, std::uint32_t layer, std::uint32_t slotted,
                              std::uint32_t first_link, std::uint32_t stride,
                              const PendingUnions& unions, Rounds& rounds) const {
    constexpr bool kCompleted = kJoining != Joining::kAlsoToFlood;
    constexpr bool kByLayer = kJoining == Joining::kWithinParts;
    const auto flooded_at = [&](Place at) {
      return kCompleted ? 0 : load(arrays_.reached, at.word) & lanes_;
    };
    const auto slot_of = [](std::uint32_t lane, std::uint32_t lanes, std::uint32_t first) {
      return kCompleted || has_bit(lanes, lane) ? first + count_bits_below(lanes, lane)
                                                : kFloodSlot;
    };
    const std::uint32_t flooded = flooded_at(place);
    if ((slotted | flooded) == 0) return;
    const std::uint32_t first_slot = slotted == 0 ? 0 : load(arrays_.per_word, place.word);
    const Links links = links_of<kByLayer>(batch_, place, layer);
    rounds.note_links(ceil_div(links.count, stride));
#pragma unroll 1
    for (std::uint32_t entry = links.first + first_link; entry - links.first < links.count;
         entry += stride) {
      const std::uint32_t node = load(rows_of<kByLayer>(batch_).targets, entry);
      if (node > place.node) continue;
      const Place far = beside(batch_.shape, place, node);
      const std::uint32_t theirs = slotted_at(far);
      const std::uint32_t lanes = (slotted & (theirs | flooded_at(far))) | (flooded & theirs);
      if (lanes == 0) continue;
      const std::uint32_t their_slot =
          kCompleted || (theirs & lanes) != 0 ? load(arrays_.per_word, far.word) : 0;
      for_each_bit(lanes & lanes_with_link<kByLayer>(batch_, place, entry),
                   [&](std::uint32_t lane) {
                     const std::uint32_t own = slot_of(lane, slotted, first_slot);
                     const std::uint32_t other = slot_of(lane, theirs, their_slot);
                     if (kByLayer) {
                       const std::uint32_t part = load(arrays_.parts, own);
                       if (part == kNoPart || part != load(arrays_.parts, other)) return;
                     }
                     unions.add(own, other);
                   });
    }
  }

  const Batch& batch_;
  const LabelArrays& arrays_;
  std::uint32_t first_column_;
  // The pass covers 2^width_shift_ columns of each of `tiles_` tiles, and `lanes_` of each column.
  std::uint32_t width_shift_;
  std::uint32_t tiles_;
  std::uint32_t lanes_;
};

// Prunes the parts and cuts them into the components of each layer in turn, until no layer cuts
// any. Each is then a tree of the forest, and is named by its root. Returns false at a pause.
KPERC_DEVICE bool refine_parts(const Batch& batch, const LabelArrays& arrays,
                               const ForestPass& pass, std::uint32_t pairs, bool resumes,
                               Rounds& rounds) {
  const std::uint32_t pruning = batch.shape.layers;
  std::uint32_t layer = resumes ? load(arrays.progress, kNextLayer) : 0;
  std::uint32_t split = resumes ? load(arrays.progress, kAnySplit) : 0;
  const auto for_each_pair = [&](auto visit) {
    for_each_index(pairs, [&](std::uint32_t pair) { visit(kFloodSlot + 1 + pair); });
  };
  if (!resumes) for_each_pair([&](std::uint32_t slot) { store(arrays.parts, slot, kFloodSlot); });
  do {
    if (layer == pruning) {
      reserve(rounds.counters(), Rounds::kFirst, pass.prune_parts());
      if (rounds.finish(/*polls=*/true).first == 0) layer = split = 0;
      continue;
    }
    for_each_pair([&](std::uint32_t slot) { store(arrays.pool, slot, kRoot); });
    rounds.finish();
    pass.join_links<Joining::kWithinParts>(rounds, layer);
    rounds.finish();
    std::uint32_t moved = 0;
    for_each_pair([&](std::uint32_t slot) {
      const std::uint32_t part = load(arrays.parts, slot);
      const std::uint32_t root = find_root(arrays.pool, slot);
      if (part == kNoPart || part == root) return;
      store(arrays.parts, slot, root);
      ++moved;
    });
    reserve(rounds.counters(), Rounds::kFirst, moved);
    split |= rounds.finish(/*polls=*/true).first;
    if (++layer == pruning && split == 0) return true;
  } while (!rounds.pauses());
  if (thread_in_grid() == 0) {
    store(arrays.progress, kNextLayer, layer);
    store(arrays.progress, kAnySplit, split);
  }
  return false;
}

// Adds every pair to its root, or to its lane's flood. Those of a warp that share one share an
// atomic.
KPERC_DEVICE void count_members(const Batch& batch, const LabelArrays& arrays,
                                std::uint32_t pairs) {
  for_each_warp_index(pairs, [&](std::uint32_t pair) {
    const std::uint32_t slot = kFloodSlot + 1 + pair;
    const std::uint32_t root = pair < pairs ? find_root(arrays.pool, slot) : slot;
    const std::uint32_t lane = root == kFloodSlot ? load(arrays.owners, slot) : 0;
    const std::uint32_t sharing = threads_alike(root == slot         ? 0
                                                : root == kFloodSlot ? kRoot + lane
                                                                     : root);
    if (root == slot || thread_in_warp() != lowest_bit(sharing)) return;
    if (root == kFloodSlot) {
      KPERC_TRACE(pairs_joined_to_an_abandoned_flood);
      atomic_add(batch.tally(kFlooded), lane, count_bits(sharing));
    } else {
      atomic_add(arrays.pool, root, count_bits(sharing));
    }
  });
}

KPERC_DEVICE void rank_components(const Batch& batch, const LabelArrays& arrays,
                                  std::uint32_t pairs) {
  for_each_index(pairs, [&](std::uint32_t pair) {
    const std::uint32_t entry = load_relaxed(arrays.pool, kFloodSlot + 1 + pair);
    if (entry <= kRoot) return;
    const std::uint32_t size = entry - kRoot + 1;
    const std::uint32_t lane = load(arrays.owners, kFloodSlot + 1 + pair);
    rank_component(batch.tallies.slice(lane, batch.tallies.size - lane), batch.shape.lanes(), size,
                   batch.sums_pairs);
  });
}

// The power of two of lanes whose pairs fit the forest, when none has more than `most`.
KPERC_DEVICE std::uint32_t lanes_per_pass(const Shape& shape, Words forest, std::uint32_t most) {
  const auto slots = static_cast<std::uint32_t>(forest.size < kRoot ? forest.size : kRoot) - 1;
  const std::uint32_t fitting = smaller(slots / most, 2 * shape.lanes());
  const std::uint32_t used_lanes = kRoot >> leading_zeros(fitting);
  return used_lanes < shape.column_lanes() ? used_lanes
                                           : used_lanes / shape.column_lanes() * kWordLanes;
}

// Returns the lanes of each pass, or zero if no pass is needed.
KPERC_DEVICE std::uint32_t plan_passes(const Batch& batch, const LabelArrays& arrays,
                                       bool label_everything, Rounds& rounds) {
  const std::uint32_t most = find_unsettled(batch, arrays, label_everything, rounds);
  if (most == 0 || sweep(batch, DropSingles{batch, arrays}, rounds) == 0) return 0;
  const std::uint32_t lanes = lanes_per_pass(batch.shape, arrays.pool, most);
  // NOLINTNEXTLINE(bugprone-branch-clone): it takes all traces for the same.
  if (lanes >= batch.shape.lanes()) {
    KPERC_TRACE(forest_of_a_whole_batch);
  } else if (lanes >= kWordLanes) {
    KPERC_TRACE(forest_of_some_columns);
  } else {
    KPERC_TRACE(forest_of_some_lanes);
  }
  return lanes;
}

template <bool kMutual>
__global__ __launch_bounds__(kBlockThreads,
                             kMutual ? kResidentBlocks - 1
                                     : kResidentBlocks) void remainder_kernel(bool resumes,
                                                                              Batch batch,
                                                                              LabelArrays arrays,
                                                                              Labelling wanted) {
  const bool completed = load(arrays.progress, kFloodCompleted) != 0;
  std::uint32_t first = resumes ? load(arrays.progress, kNextLane) : 0;
  std::uint32_t lanes = resumes ? load(arrays.progress, kPassLanes) : 0;
  // Not zero between launches only if a pass was left halfway.
  std::uint32_t pairs = kMutual && resumes ? load(arrays.progress, kPassPairs) : 0;
  Rounds rounds(batch.control);
  if (!resumes)
    lanes = plan_passes(batch, arrays, wanted != Labelling::kLargest || !completed, rounds);
  while (lanes != 0 && first < batch.shape.lanes()) {
    const ForestPass pass(batch, arrays, first, lanes);
    const bool halfway = kMutual && pairs != 0;
    if (!halfway && pass.is_settled()) {
      first += lanes;
      continue;
    }
    if (!halfway) {
      pass.assign_slots(rounds);
      pairs = rounds.finish().first;
    }
    if (pairs != 0) {
      if constexpr (kMutual) {
        if (!refine_parts(batch, arrays, pass, pairs, halfway, rounds)) break;
      } else {
        completed ? pass.join_links<Joining::kApartFromFlood>(rounds)
                  : pass.join_links<Joining::kAlsoToFlood>(rounds);
        rounds.finish();
      }
      count_members(batch, arrays, pairs);
      rounds.finish();
      rank_components(batch, arrays, pairs);
      if (wanted == Labelling::kWinners) pass.offer_winners();
      if (kMutual) pass.drop_partless();
      rounds.finish();
    }
    first += lanes;
    pairs = 0;
    if (rounds.pauses()) break;
  }
  if (thread_in_grid() == 0) {
    store(arrays.progress, kNextLane, first);
    store(arrays.progress, kPassLanes, lanes);
    store(arrays.progress, kPassPairs, pairs);
  }
  rounds.report();
}

}  // namespace

void label_remainder(Device& device, const Batch& batch, const LabelArrays& arrays,
                     Labelling wanted) {
  if (wanted == Labelling::kWinners) device.zero(arrays.winners);
  launch_until_done(device, "remainder", batch.shape.threads(),
                    arrays.parts.size != 0 ? remainder_kernel<true> : remainder_kernel<false>,
                    batch, arrays, wanted);
}

}  // namespace kperc::gpu
