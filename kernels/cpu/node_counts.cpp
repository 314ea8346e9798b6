#include "kernels/cpu/node_counts.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>

#include "kernels/cpu/count_bits.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "kernels/cpu/single_lanes.hpp"

namespace kperc::cpu {
namespace {

enum Membership { kInCore, kInGiant };

void add_count(const Batch& batch, std::size_t node, Membership of, std::uint64_t count) {
  std::atomic_ref(batch.job.counts[2 * std::size_t{batch.layout.original[node]} + of])
      .fetch_add(count, std::memory_order_relaxed);
}

KPERC_COUNTS_BITS unsigned count_common(const Word* bits, const Word* wanted, unsigned words) {
  unsigned count = 0;
  for (unsigned word = 0; word < words; ++word) count += std::popcount(bits[word] & wanted[word]);
  return count;
}

void add_plane(const Batch& batch, const Word* plane, const LaneSet& lanes, Membership of) {
  batch.for_ranges([&](NodeRange range, unsigned) {
    for (std::size_t node = range.begin; node < std::min(range.end, batch.layout.nodes); ++node) {
      const unsigned count =
          count_common(plane + node * batch.words, lanes.words.data(), batch.words);
      if (count != 0) add_count(batch, node, of, count);
    }
  });
}

NodeId lowest_of(const Layout& layout, std::span<const NodeId> nodes) {
  NodeId lowest = kNoNode;
  for (const NodeId node : nodes) lowest = std::min(lowest, layout.original[node]);
  return lowest;
}

// The largest component among the nodes of `rest`, which it empties, or `best` if that is larger.
std::span<const NodeId> search_largest(const Batch& batch, Word* rest, NodeId* queue,
                                       std::span<const NodeId> best) {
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
      const std::span<const NodeId> found(queue + first, queue + tail);
      if (found.size() > best.size() ||
          (found.size() == best.size() &&
           lowest_of(batch.layout, found) < lowest_of(batch.layout, best)))
        best = found;
    }
  }
  return best;
}

// In a lane whose live nodes are all isolated.
NodeId lowest_alive(const Batch& batch, unsigned lane) {
  const NodeId* node = batch.layout.position.data();
  while ((batch.alive[std::size_t{*node} * batch.words + lane / kWordLanes] >> lane % kWordLanes &
          1U) == 0)
    ++node;
  return *node;
}

}  // namespace

void count_nodes(Batch& batch, Word* reached, LaneSizes& sizes) {
  LaneSet decided;
  LaneSet undecided;
  for (unsigned lane = 0; lane < kMaxLanes; ++lane) {
    if (sizes[lane].core != 0)
      (2 * std::uint64_t{sizes[lane].giant} > sizes[lane].core ? decided : undecided).add(lane);
  }
  add_plane(batch, batch.alive, batch.lanes, kInCore);
  add_plane(batch, reached, decided, kInGiant);
  if (undecided.size() == 0) return;

  Word* const linked = batch.scratch[1];
  batch.for_ranges([&](NodeRange range, unsigned) {
    split_rest(batch.graph, batch.alive, reached, undecided, range, linked, nullptr);
  });
  const std::array planes{linked, reached};
  for_single_lanes(batch, planes, undecided, false, [&](const SingleLane& single) {
    const std::span<const NodeId> flood =
        list_nodes(single.bitmaps[1], batch.layout.padded_nodes, single.space.order.data());
    const std::span<const NodeId> giant =
        search_largest(batch, single.bitmaps[0], single.space.queue.data(), flood);
    if (giant.size() > 1) {
      for (const NodeId node : giant) add_count(batch, node, kInGiant, 1);
    } else {
      add_count(batch, lowest_alive(batch, single.lane), kInGiant, 1);
    }
    sizes[single.lane].giant = std::max<std::uint32_t>(giant.size(), 1);
    return 0;
  });
}

}  // namespace kperc::cpu
