// In how many lanes each node stands, is in the core, and is in its giant.
#include <algorithm>
#include <atomic>
#include <bit>

#include "kernels/cpu/label/label.hpp"
#include "kernels/cpu/simd/planes.hpp"

namespace kperc::cpu {
namespace {

void add_count(std::uint32_t& total, std::uint32_t count) {
  std::atomic_ref(total).fetch_add(count, std::memory_order_relaxed);
}

KPERC_COUNTS_BITS unsigned count_common(const Word* bits, const Word* wanted, unsigned words) {
  unsigned count = 0;
  for (unsigned word = 0; word < words; ++word) count += std::popcount(bits[word] & wanted[word]);
  return count;
}

NodeId lowest_of(const Layout& layout, std::span<const NodeId> nodes) {
  NodeId lowest = kNoNode;
  for (const NodeId node : nodes) lowest = std::min(lowest, layout.original[node]);
  return lowest;
}

// Calls take(nodes) for each component among the nodes of `rest`, which it empties.
template <class Take>
void search_components(const Batch& batch, Word* rest, NodeId* queue, const Take& take) {
  const Rows rows = batch.graph.rows;
  std::size_t tail = 0;
  for (std::size_t word = 0; word < batch.layout.padded_nodes / kWordLanes; ++word) {
    while (rest[word] != 0) {
      const std::size_t first = tail;
      queue[tail++] = static_cast<NodeId>(word * kWordLanes + std::countr_zero(rest[word]));
      rest[word] &= rest[word] - 1;
      for (std::size_t head = first; head < tail; ++head) {
        for (const NodeId neighbour : rows[queue[head]]) {
          queue[tail] = neighbour;
          tail += static_cast<std::size_t>(has_node(rest, neighbour));
          drop_node(rest, neighbour);
        }
      }
      take(std::span<const NodeId>(queue + first, queue + tail));
    }
  }
}

}  // namespace

void count_nodes(const Batch& batch, const Word* plane, const LaneSet& lanes, NodeCounts* counts,
                 std::uint32_t NodeCounts::*which) {
  batch.for_ranges([&](NodeRange range, unsigned) {
    for (std::size_t node = range.begin; node < std::min(range.end, batch.layout.nodes); ++node) {
      const unsigned count =
          count_common(plane + node * batch.words, lanes.words.data(), batch.words);
      if (count != 0) add_count(counts[batch.layout.original[node]].*which, count);
    }
  });
}

void Largest::offer(std::span<const NodeId> nodes) {
  if (nodes.size() > best_.size() ||
      (nodes.size() == best_.size() &&
       lowest_of(batch_.layout, nodes) < lowest_of(batch_.layout, best_)))
    best_ = nodes;
}

void Largest::count_giant(unsigned lane, const Word* singles, NodeCounts* counts) const {
  const Layout& layout = batch_.layout;
  if (best_.size() > 1) {
    for (const NodeId node : best_) add_count(counts[layout.original[node]].in_giant, 1);
    return;
  }
  NodeId node = 0;
  while (!has_node(singles + std::size_t{layout.position[node]} * batch_.words, lane)) ++node;
  add_count(counts[node].in_giant, 1);
}

void count_giants(Batch& batch, const LaneCounts& core, Word* reached, LaneParts& parts,
                  NodeCounts* counts) {
  LaneSet decided;
  LaneSet searched;
  for (unsigned lane = 0; lane < kMaxLanes; ++lane) {
    if (core[lane] == 0) continue;
    if (2 * std::uint64_t{parts[lane].giant} > core[lane]) decided.add(lane);
    if (!decided.has(lane) || wants_all_parts(batch.job)) searched.add(lane);
  }
  count_nodes(batch, reached, decided, counts, &NodeCounts::in_giant);
  if (searched.size() == 0) return;

  Word* const linked = batch.scratch[1];
  batch.for_ranges([&](NodeRange range, unsigned) {
    split_rest(batch.graph, batch.alive, reached, searched, range, linked, nullptr);
  });
  batch.for_single_lanes({{linked}, {reached}}, searched, [&](const SingleLane& single) {
    Parts& found = parts[single.lane];
    std::uint32_t isolated = core[single.lane] - found.giant;
    Largest largest(batch);
    largest.offer(
        list_nodes(single.bitmaps[1], batch.layout.padded_nodes, single.space.order.data()));
    search_components(batch, single.bitmaps[0], single.space.queue.data(),
                      [&](std::span<const NodeId> nodes) {
                        largest.offer(nodes);
                        found.add(nodes.size());
                        isolated -= nodes.size();
                      });
    found.add(1, isolated);
    if (!decided.has(single.lane)) largest.count_giant(single.lane, batch.alive, counts);
    return 0;
  });
}

}  // namespace kperc::cpu
