#include "kernels/cpu/sample.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "kernels/cpu/costs.hpp"
#include "kernels/cpu/simd/draws.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "kernels/cpu/single_lanes.hpp"

namespace kperc::cpu {
namespace {

void pick_nodes(Batch& batch, const Draws& draws, const Picking& asked) {
  const Layout& layout = batch.layout;
  Picking picking = asked;
  picking.share *= static_cast<double>(batch.lanes.size()) / (batch.words * kWordLanes);
  batch.for_ranges([&](NodeRange range, unsigned) {
    pick_below(draws, layout.original.data(), range, picking);
  });
  std::fill(picking.picked + layout.nodes * batch.words,
            picking.picked + layout.padded_nodes * batch.words, 0);
  batch.cost += cost::of_lane_pass(batch);
}

template <class Combine>
void combine_planes(const Batch& batch, Word* plane, const Word* other, Combine combine) {
  batch.for_ranges([=, words = batch.words](NodeRange range, unsigned) {
    std::transform(plane + range.begin * words, plane + range.end * words,
                   other + range.begin * words, plane + range.begin * words, combine);
  });
}

// Keeps the `wanted` nodes of a lane's bitmap that have the smallest (draw, node) pairs.
void keep_smallest(const Batch& batch, Purpose purpose, const SingleLane& single,
                   std::size_t wanted) {
  const Layout& layout = batch.layout;
  const std::span<NodeId> nodes =
      list_nodes(single.bitmaps[0], layout.padded_nodes, single.space.queue.data());
  for (NodeId& node : nodes) node = layout.original[node];
  Word* const values = single.space.order.data();
  const Draws draws(batch.job.stream, purpose, batch.first_word + single.lane / kWordLanes, 1);
  draw_lane(draws, single.lane % kWordLanes, nodes, kDrawBlocks, values);
  std::vector<std::uint64_t> pairs(nodes.size());
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    pairs[at] = std::uint64_t{values[at]} << 32 | nodes[at];
  }
  std::nth_element(pairs.begin(), pairs.begin() + wanted, pairs.end());
  for (const std::uint64_t pair : std::span(pairs).subspan(wanted)) {
    drop_node(single.bitmaps[0], layout.position[static_cast<NodeId>(pair)]);
  }
}

// The last draw to be picked lies near count / N. Everything below a window around that is picked
// on all lanes at once, and only the few draws inside the window are ordered.
void pick_exactly(Batch& batch, Purpose purpose, std::uint64_t count, Word* picked, Word* window) {
  const Draws draws(batch.job.stream, purpose, batch.first_word, batch.words);
  const auto nodes = static_cast<double>(batch.layout.nodes);
  const double fraction = static_cast<double>(count) / nodes;
  double margin = (4 * std::sqrt(nodes * fraction * (1 - fraction)) + 2) / nodes;
  LaneCounts below{};
  for (bool bracketed = false; !bracketed; margin *= 2) {
    pick_nodes(batch, draws,
               {.threshold = threshold_of(std::min(1.0, fraction + margin)),
                .lanes = batch.lanes,
                .picked = window});
    pick_nodes(batch, draws,
               {.threshold = threshold_of(std::max(0.0, fraction - margin)),
                .among = window,
                .picked = picked});
    below = batch.count(picked);
    const LaneCounts within = batch.count(window);
    bracketed = true;
    for (unsigned lane = 0; lane < kMaxLanes; ++lane) {
      bracketed &= !batch.lanes.has(lane) || (below[lane] <= count && count <= within[lane]);
    }
  }
  combine_planes(batch, window, picked, std::bit_xor());
  for_single_lanes(batch, {&window, 1}, batch.lanes, true, [&](const SingleLane& single) {
    keep_smallest(batch, purpose, single, count - below[single.lane]);
    return 0;
  });
  combine_planes(batch, picked, window, std::bit_or());
}

void pick_by_failure_rank(Batch& batch, std::uint64_t level, Word* picked) {
  const Layout& layout = batch.layout;
  std::fill_n(picked, layout.padded_nodes * batch.words, 0);
  for_single_lanes(batch, {&picked, 1}, batch.lanes, true, [&](const SingleLane& single) {
    const std::span ranks(single.space.order.data(), layout.nodes);
    (*batch.job.failure_ranks)(batch.realization(single.lane), ranks);
    for (std::size_t node = 0; node < layout.nodes; ++node) {
      single.bitmaps[0][node / kWordLanes] |=
          static_cast<Word>(ranks[layout.original[node]] < level) << node % kWordLanes;
    }
    return 0;
  });
}

bool needs_ordering(const Batch& batch, Purpose purpose, std::uint64_t level) {
  return batch.job.sampling == Sampling::kExact &&
         !is_fixed_level(batch.job, batch.layout.nodes, purpose, level);
}

// For a level that needs no ordering.
std::uint64_t threshold_at(const Job& job, std::uint64_t level) {
  return job.sampling == Sampling::kExact && level != 0 ? kCertain : level;
}

void sample_reinforced(Batch& batch, const Point& point) {
  const Job& job = batch.job;
  const Layout& layout = batch.layout;
  const auto set_node = [&](std::size_t node, bool reinforced) {
    for (unsigned word = 0; word < batch.words; ++word) {
      batch.reinforced[node * batch.words + word] = reinforced ? batch.lanes.words[word] : 0;
    }
  };
  if (!job.reinforcement_rank.empty()) {
    batch.for_ranges([&](NodeRange range, unsigned) {
      for (std::size_t node = range.begin; node < range.end; ++node) {
        set_node(node, node < layout.nodes &&
                           job.reinforcement_rank[layout.original[node]] < point.reinforced);
      }
    });
  } else if (needs_ordering(batch, Purpose::kReinforcement, point.reinforced)) {
    pick_exactly(batch, Purpose::kReinforcement, point.reinforced, batch.reinforced,
                 batch.scratch[0]);
  } else {
    pick_nodes(batch, Draws(job.stream, Purpose::kReinforcement, batch.first_word, batch.words),
               {.threshold = threshold_at(job, point.reinforced),
                .lanes = batch.lanes,
                .picked = batch.reinforced});
  }
  if (point.anchor != kNoNode) set_node(layout.position[point.anchor], true);
  batch.has_reinforced = true;
}

double probability_of(std::uint64_t threshold) {
  return static_cast<double>(threshold) / static_cast<double>(kCertain);
}

// A step down in q under random, independent sampling draws only for the nodes that were
// reinforced, and asks only those that no longer are whether they fail.
void lower_reinforcement(Batch& batch, const Point& point, const Point& above) {
  const Stream stream = batch.job.stream;
  Word* const lost = batch.scratch[0];
  pick_nodes(batch, Draws(stream, Purpose::kReinforcement, batch.first_word, batch.words),
             {.threshold = point.reinforced,
              .among = batch.reinforced,
              .picked = lost,
              .share = probability_of(above.reinforced)});
  batch.for_ranges([&](NodeRange range, unsigned) {
    for (std::size_t at = range.begin * batch.words, end = range.end * batch.words; at < end;
         ++at) {
      const Word kept = lost[at];
      lost[at] = kept ^ std::exchange(batch.reinforced[at], kept);
      batch.alive[at] ^= lost[at];
    }
  });
  pick_nodes(batch, Draws(stream, Purpose::kFailure, batch.first_word, batch.words),
             {.threshold = point.spared,
              .among = lost,
              .picked = lost,
              .share = probability_of(above.reinforced - point.reinforced)});
  combine_planes(batch, batch.alive, lost, std::bit_or());
}

}  // namespace

bool is_fixed_level(const Job& job, std::size_t nodes, Purpose purpose, std::uint64_t level) {
  const bool counts = job.sampling == Sampling::kExact ||
                      (purpose == Purpose::kFailure && job.failure_ranks != nullptr);
  return (purpose == Purpose::kReinforcement && !job.reinforcement_rank.empty()) || level == 0 ||
         level >= (counts ? nodes : kCertain);
}

void sample_nodes(Batch& batch, const Point& point, const Point* above) {
  const bool same_reinforced = above != nullptr && above->reinforced == point.reinforced;
  if (above != nullptr && !same_reinforced && above->spared == point.spared &&
      batch.has_reinforced && batch.job.sampling == Sampling::kBernoulli &&
      batch.job.reinforcement_rank.empty() && batch.job.failure_ranks == nullptr &&
      point.anchor == kNoNode) {
    return lower_reinforcement(batch, point, *above);
  }
  if (!same_reinforced || !batch.has_reinforced) sample_reinforced(batch, point);
  if (same_reinforced && above->spared == point.spared) return;

  if (batch.job.failure_ranks != nullptr ||
      needs_ordering(batch, Purpose::kFailure, point.spared)) {
    Word* const picked = above == nullptr ? batch.alive : batch.scratch[1];
    if (batch.job.failure_ranks != nullptr) {
      pick_by_failure_rank(batch, point.spared, picked);
    } else {
      pick_exactly(batch, Purpose::kFailure, point.spared, picked, batch.scratch[0]);
    }
    if (above != nullptr) combine_planes(batch, batch.alive, picked, std::bit_and());
    combine_planes(batch, batch.alive, batch.reinforced, std::bit_or());
    return;
  }
  pick_nodes(
      batch, Draws(batch.job.stream, Purpose::kFailure, batch.first_word, batch.words),
      {.threshold = threshold_at(batch.job, point.spared),
       .among = above == nullptr ? nullptr : batch.alive,
       .lanes = batch.lanes,
       .exempt = batch.reinforced,
       .picked = batch.alive,
       .share = above == nullptr ? 1 : probability_of(threshold_at(batch.job, above->spared))});
}

}  // namespace kperc::cpu
