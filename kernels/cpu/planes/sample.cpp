#include "kernels/cpu/planes/sample.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "kernels/cpu/simd/draws.hpp"
#include "kernels/cpu/simd/planes.hpp"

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
}

// Keeps the `wanted` nodes of a lane's bitmap that have the smallest (draw, node) pairs.
void keep_smallest(const Batch& batch, Purpose purpose, const SingleLane& single,
                   std::size_t wanted) {
  const Layout& layout = batch.layout;
  const std::span<NodeId> nodes =
      list_nodes(single.bitmaps[0], layout.padded_nodes, single.space.queue.data());
  for (NodeId& node : nodes) node = layout.original[node];
  Word* const values = single.space.order.data();
  const Draws draws(batch.task.instance.stream, purpose,
                    batch.first_word + single.lane / kWordLanes, 1);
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
  const Draws draws(batch.task.instance.stream, purpose, batch.first_word, batch.words);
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
  batch.combine(window, picked, std::bit_xor());
  batch.for_single_lanes({{window, LentPlane::kWritten}}, batch.lanes,
                         [&](const SingleLane& single) {
                           keep_smallest(batch, purpose, single, count - below[single.lane]);
                           return 0;
                         });
  batch.combine(picked, window, std::bit_or());
}

bool needs_ordering(const Batch& batch, Purpose purpose, std::uint64_t level) {
  return batch.job.sampling == Sampling::kExact && !is_fixed_level(batch.job, purpose, level);
}

// For a level that needs no ordering.
std::uint64_t threshold_at(const Job& job, std::uint64_t level) {
  return job.sampling == Sampling::kExact && level != 0 ? kCertain : level;
}

void pick_at_random(Batch& batch, Purpose purpose, std::uint64_t level, Word* picked) {
  if (needs_ordering(batch, purpose, level))
    return pick_exactly(batch, purpose, level, picked, batch.scratch[0]);
  pick_nodes(batch, Draws(batch.task.instance.stream, purpose, batch.first_word, batch.words),
             {.threshold = threshold_at(batch.job, level), .lanes = batch.lanes, .picked = picked});
}

double probability_of(std::uint64_t threshold) {
  return static_cast<double>(threshold) / static_cast<double>(kCertain);
}

// A step down in q under random, independent sampling draws only for the nodes that were
// reinforced, and asks only those that no longer are whether they fail.
void lower_reinforcement(Batch& batch, const Point& point, const Point& above) {
  const Stream stream = batch.task.instance.stream;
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
  batch.combine(batch.alive, lost, std::bit_or());
}

}  // namespace

void restore_reinforced(Batch& batch, const Point& point) {
  if (std::exchange(batch.has_reinforced, true)) return;
  if (const auto& ranks = batch.task.instance.scheme) {
    pick_in_all_lanes(batch, batch.reinforced,
                      [&](NodeId node) { return (*ranks)[node] < point.reinforced; });
  } else {
    pick_at_random(batch, Purpose::kReinforcement, point.reinforced, batch.reinforced);
  }
  if (point.anchor == kNoNode) return;
  std::copy_n(batch.lanes.words.begin(), batch.words,
              batch.reinforced + std::size_t{batch.layout.position[point.anchor]} * batch.words);
}

void sample_nodes(Batch& batch, const Point& point, const Point* above, bool continues) {
  const Job& job = batch.job;
  if (above == nullptr && batch.others != nullptr)
    pick_at_random(batch, Purpose::kOtherNeed, point.others, batch.others);
  const bool same_reinforced = above != nullptr && above->reinforced == point.reinforced;
  if (!continues) above = nullptr;
  if (above != nullptr && !same_reinforced && above->spared == point.spared &&
      batch.has_reinforced && job.sampling == Sampling::kBernoulli && !job.scheme && !job.attack &&
      point.anchor == kNoNode) {
    return lower_reinforcement(batch, point, *above);
  }
  batch.has_reinforced = batch.has_reinforced && same_reinforced;
  restore_reinforced(batch, point);
  if (above != nullptr && same_reinforced && above->spared == point.spared) return;

  if (job.attack || needs_ordering(batch, Purpose::kFailure, point.spared)) {
    Word* const picked = above == nullptr ? batch.alive : batch.scratch[1];
    if (job.attack) {
      spare_from_attack(batch, point.spared, picked);
    } else {
      pick_at_random(batch, Purpose::kFailure, point.spared, picked);
    }
    if (above != nullptr) batch.combine(batch.alive, picked, std::bit_and());
    batch.combine(batch.alive, batch.reinforced, std::bit_or());
    return;
  }
  pick_nodes(batch,
             Draws(batch.task.instance.stream, Purpose::kFailure, batch.first_word, batch.words),
             {.threshold = threshold_at(job, point.spared),
              .among = above == nullptr ? nullptr : batch.alive,
              .lanes = batch.lanes,
              .exempt = batch.reinforced,
              .picked = batch.alive,
              .share = above == nullptr ? 1 : probability_of(threshold_at(job, above->spared))});
}

}  // namespace kperc::cpu
