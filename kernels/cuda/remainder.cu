// Labels what the flood left, exactly. A bit-sliced sweep first drops nodes with no live neighbour,
// which are most of them when there is no giant component. Each remaining (node, realization) pair
// then gets a slot in a union-find forest, as many lanes at a time as are sure to fit.
#include "kernels/cuda/forest.cuh"
#include "kernels/cuda/label.hpp"
#include "kernels/cuda/launch.cuh"
#include "kernels/cuda/sweep.cuh"

namespace kperc::gpu {
namespace {

// Stands for the flooded part of every lane, which an abandoned flood leaves joined to the rest.
constexpr std::uint32_t kFloodSlot = 0;

struct DropSingles {
  static constexpr bool kKeepsSlack = false;
  static constexpr bool kChangesCounted = false;
  const Batch& batch;
  const LabelArrays& arrays;

  [[nodiscard]] KPERC_DEVICE Words counted() const { return batch.alive; }
  [[nodiscard]] KPERC_DEVICE std::uint32_t wanted(Place place) const {
    return load(arrays.unreached, place.word) & load(arrays.unsettled, place.column);
  }
  [[nodiscard]] KPERC_DEVICE static std::uint32_t needed(Place /*place*/) { return 1; }
  [[nodiscard]] KPERC_DEVICE bool settle(Place place, std::uint32_t /*lanes*/,
                                         std::uint32_t met) const {
    store(arrays.unreached, place.word, met);
    return met != 0;
  }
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

  KPERC_DEVICE void assign_slots(const Rounds& rounds) const {
    std::uint32_t pairs = 0;
    for_each_word(
        [&](Place place) { pairs += count_bits(load(arrays_.unreached, place.word) & lanes_); });
    std::uint32_t slot = kFloodSlot + 1 + reserve(rounds.counters(), Rounds::kFirst, pairs);
    for_each_word([&](Place place) {
      const std::uint32_t end = slot + count_bits(load(arrays_.unreached, place.word) & lanes_);
      if (end != slot) store(arrays_.per_word, place.word, slot);
      for (; slot < end; ++slot) store(arrays_.pool, slot, kRoot);
    });
  }

  KPERC_DEVICE void join_links(bool flood_completed, Rounds& rounds) const {
    const Shape& shape = batch_.shape;
    for (std::uint32_t row = block_in_grid(); row < shape.hubs * tiles_; row += grid_blocks()) {
      KPERC_TRACE(hub_links_joined_by_a_block);
      join_node(place_at(row / shape.hubs, row % shape.hubs, thread_in_block()),
                thread_in_block() >> width_shift_, kBlockThreads >> width_shift_, flood_completed,
                rounds);
    }
    for_each_word([&](Place place) {
      if (place.node >= shape.hubs) join_node(place, 0, 1, flood_completed, rounds);
    });
  }

  // A thread's pairs often share a root, as in a narrow batch, and then share one atomic. Those
  // joined to the flood are only marked as reached, or all would queue for a few tallies.
  KPERC_DEVICE void count_members() const {
    std::uint32_t run_root = kFloodSlot;
    std::uint32_t run = 0;
    const auto end_run = [&] {
      if (run != 0) atomic_add(arrays_.pool, run_root, run);
      run = 0;
    };
    for_each_word([&](Place place) {
      const std::uint32_t lanes = load(arrays_.unreached, place.word) & lanes_;
      if (lanes == 0) return;
      std::uint32_t next_slot = load(arrays_.per_word, place.word);
      std::uint32_t joined = 0;
      for_each_bit(lanes, [&](std::uint32_t lane) {
        const std::uint32_t slot = next_slot++;
        const std::uint32_t root = find_root(arrays_.pool, slot);
        if (root == kFloodSlot) {
          joined |= 1U << lane;
        } else if (root != slot) {
          if (root != run_root) end_run();
          run_root = root;
          ++run;
        }
      });
      if (joined == 0) return;
      KPERC_TRACE(pairs_joined_to_an_abandoned_flood);
      store(arrays_.reached, place.word, load(arrays_.reached, place.word) | joined);
    });
    end_run();
  }

  // Whatever loses to the largest, or is displaced as it, competes for second place.
  KPERC_DEVICE void rank_components() const {
    for_each_pair([&](std::uint32_t slot, std::uint32_t lane) {
      const std::uint32_t entry = load(arrays_.pool, slot);
      if (entry < kRoot) return;
      const std::uint32_t size = entry - kRoot + 1;
      if (size <= load_relaxed(batch_.tally(kSecondLargest), lane)) return;
      const std::uint32_t largest = atomic_max(batch_.tally(kLargest), lane, size);
      atomic_max(batch_.tally(kSecondLargest), lane, smaller(size, largest));
    });
  }

 private:
  // The low bits of `index` choose the column.
  [[nodiscard]] KPERC_DEVICE Place place_at(std::uint32_t tile, std::uint32_t node,
                                            std::uint32_t index) const {
    const std::uint32_t column = tile << width_shift_ | (index & ((1U << width_shift_) - 1));
    return place_of(batch_.shape, node, first_column_ + column);
  }

  template <class Visit>
  KPERC_DEVICE void for_each_word(Visit visit) const {
    const std::uint32_t nodes = batch_.shape.nodes;
    for_each_index(tiles_ * nodes << width_shift_, [&](std::uint32_t index) {
      const std::uint32_t row = index >> width_shift_;
      visit(place_at(row / nodes, row % nodes, index));
    });
  }

  // Calls `visit(slot, 32 * column + lane)`.
  template <class Visit>
  KPERC_DEVICE void for_each_pair(Visit visit) const {
    for_each_word([&](Place place) {
      const std::uint32_t lanes = load(arrays_.unreached, place.word) & lanes_;
      if (lanes == 0) return;
      std::uint32_t slot = load(arrays_.per_word, place.word);
      for_each_bit(lanes,
                   [&](std::uint32_t lane) { visit(slot++, place.column * kWordLanes + lane); });
    });
  }

  // A word's lanes with slots, its flooded lanes if they matter, and the first of those slots.
  struct Members {
    std::uint32_t slotted = 0;
    std::uint32_t flooded = 0;
    std::uint32_t first_slot = 0;

    [[nodiscard]] KPERC_DEVICE std::uint32_t slot(std::uint32_t lane) const {
      return has_bit(slotted, lane) ? first_slot + count_bits_below(slotted, lane) : kFloodSlot;
    }
  };

  // The first slot is loaded only if one of `lanes` needs it.
  [[nodiscard]] KPERC_DEVICE Members members_at(Place place, std::uint32_t lanes,
                                                bool flood_completed) const {
    const std::uint32_t slotted = load(arrays_.unreached, place.word) & lanes_;
    return {slotted, flood_completed ? 0 : load(arrays_.reached, place.word) & lanes_,
            (slotted & lanes) == 0 ? 0 : load(arrays_.per_word, place.word)};
  }

  // A link is joined from its higher node, which spares hubs all links but those among them.
  KPERC_DEVICE void join_node(Place place, std::uint32_t first_link, std::uint32_t stride,
                              bool flood_completed, Rounds& rounds) const {
    const Members ours = members_at(place, lanes_, flood_completed);
    if ((ours.slotted | ours.flooded) == 0) return;
    const Links links = links_of(batch_, place);
    for (std::uint32_t link = first_link; link < links.count; link += stride) {
      const std::uint32_t node = load(batch_.graph.targets, links.first + link);
      if (node > place.node) continue;
      rounds.note_links(1);
      const Members theirs = members_at(beside(batch_.shape, place, node),
                                        ours.slotted | ours.flooded, flood_completed);
      const std::uint32_t lanes =
          (ours.slotted & (theirs.slotted | theirs.flooded)) | (ours.flooded & theirs.slotted);
      if (lanes == 0) continue;
      for_each_bit(
          lanes & lanes_with_link(batch_, place, links.first + link),
          [&](std::uint32_t lane) { unite(arrays_.pool, ours.slot(lane), theirs.slot(lane)); });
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

// The power of two of lanes whose pairs fit the forest, when none has more than `most`.
KPERC_DEVICE std::uint32_t lanes_per_pass(const Shape& shape, Words forest, std::uint32_t most) {
  const auto slots = static_cast<std::uint32_t>(forest.size < kRoot ? forest.size : kRoot) - 1;
  const std::uint32_t fitting = smaller(slots / most, 2 * shape.lanes());
  const std::uint32_t used_lanes = kRoot >> leading_zeros(fitting);
  return used_lanes < shape.column_lanes() ? used_lanes
                                           : used_lanes / shape.column_lanes() * kWordLanes;
}

KPERC_KERNEL void remainder_kernel(Batch batch, LabelArrays arrays, bool second) {
  Rounds rounds(batch);
  const bool flood_completed = load(arrays.completed, 0) != 0;
  const std::uint32_t most = find_unsettled(batch, arrays, second || !flood_completed, rounds);
  if (most != 0 && sweep(batch, DropSingles{batch, arrays}, rounds) != 0) {
    const std::uint32_t lane_count = lanes_per_pass(batch.shape, arrays.pool, most);
    if (lane_count >= batch.shape.lanes()) {
      KPERC_TRACE(forest_of_a_whole_batch);
    } else if (lane_count >= kWordLanes) {
      KPERC_TRACE(forest_of_some_columns);
    } else {
      KPERC_TRACE(forest_of_some_lanes);
    }
    for (std::uint32_t first = 0; first < batch.shape.lanes(); first += lane_count) {
      const ForestPass pass(batch, arrays, first, lane_count);
      if (pass.is_settled()) continue;
      pass.assign_slots(rounds);
      if (rounds.finish().first == 0) continue;
      pass.join_links(flood_completed, rounds);
      rounds.finish();
      pass.count_members();
      rounds.finish();
      pass.rank_components();
      rounds.finish();
    }
    if (!flood_completed) {
      tally_lanes(batch.shape, batch.tally(kFlooded), [&](Place place) {
        return load(arrays.reached, place.word) & load(arrays.unreached, place.word);
      });
    }
  }
  rounds.report();
}

}  // namespace

void label_remainder(Device& device, const Batch& batch, const LabelArrays& arrays, bool second) {
  launch(device, "remainder", {.threads = batch.shape.threads(), .cooperative = true},
         remainder_kernel, batch, arrays, second);
}

}  // namespace kperc::gpu
