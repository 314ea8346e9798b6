// One realization at a time, with a byte for each node that counts the neighbours it can still
// lose. One bit-sliced round sets up the counters of all lanes.
#include <algorithm>
#include <cstring>

#include "kernels/cpu/planes/prune.hpp"
#include "kernels/cpu/simd/planes.hpp"

namespace kperc::cpu {
namespace {

constexpr std::uint64_t kFullCounter = 255;

struct Countdown {
  std::size_t removed = 0;
  std::size_t links = 0;
  // The neighbours whose counter reached zero.
  std::span<const NodeId> alarms;
};

// Takes one from the counter of every neighbour of the first few of `removed`. Their rows are first
// copied end to end, so that no branch depends on a row's length or on a counter.
Countdown count_down(const Rows rows, std::span<const NodeId> removed, std::size_t most,
                     std::uint8_t* counters, NodeId* gathered) {
  std::size_t taken = 0;
  std::size_t links = 0;
  while (taken < most && links < kGatheredLinks) {
    rows.prefetch_ahead(removed, taken);
    const std::span<const NodeId> row = rows[removed[taken++]];
    std::size_t copied = 0;
    do {
      std::memcpy(gathered + links + copied, row.data() + copied, kRowOverread * sizeof(NodeId));
      copied += kRowOverread;
    } while (copied < row.size());
    links += row.size();
  }
  std::size_t alarms = 0;
#pragma GCC unroll 4
  for (std::size_t at = 0; at < links; ++at) {
    const NodeId neighbour = gathered[at];
    gathered[alarms] = neighbour;
    alarms += static_cast<std::size_t>(--counters[neighbour] == 0);
  }
  return {taken, links, {gathered, alarms}};
}

// The fewest neighbours that `node` must lose to go, as far as a counter can hold them.
std::uint8_t recount_slack(const Batch& batch, const Word* alive, const Word* others, NodeId node) {
  const Rule& rule = batch.rule;
  const bool is_other = others != nullptr && has_node(others, node);
  std::int64_t slack = kFullCounter;
  for (std::uint32_t layer = 0; layer < rule.layers; ++layer) {
    std::int64_t live = 0;
    for (const NodeId neighbour : batch.graph.rows.layer(layer)[node])
      live += has_node(alive, neighbour) ? 1 : 0;
    slack = std::min(slack, live + 1 - (is_other ? rule.other_k : rule.need(node, layer)));
  }
  return static_cast<std::uint8_t>(std::max<std::int64_t>(slack, 0));
}

std::uint64_t finish_cascade(Batch& batch, const SingleLane& single) {
  const std::size_t padded_nodes = batch.layout.padded_nodes;
  const Rows rows = batch.graph.rows;
  std::uint8_t* const counters = single.space.states.data();
  spread_to_bytes(single.bitmaps.subspan(1, 3), 0xff, 1, padded_nodes, counters);

  // An alarm removes a node whose counter was exact, and recounts one whose counter was capped or
  // served several layers. Dead and reinforced nodes are neither, so their counters may wrap.
  Word* const alive = single.bitmaps[0];
  Word* const doomed = single.bitmaps[1];
  Word* const exact = single.bitmaps[2];
  Word* const capped = single.bitmaps[3];
  const Word has_layers = rows.layers > 1 ? ~0U : 0;
  for (std::size_t at = 0; at < padded_nodes / kWordLanes; ++at) {
    const Word low = doomed[at];
    const Word holding = exact[at] | capped[at];
    capped[at] = (capped[at] & low & exact[at]) | (holding & has_layers);
    exact[at] = holding & ~capped[at];
    doomed[at] = low & ~holding;
  }

  NodeId* const queue = single.space.queue.data();
  std::size_t tail = list_nodes(doomed, padded_nodes, queue).size();
  std::uint64_t links = 0;
  Cascade* const cascade = batch.cascade ? &*batch.cascade : nullptr;
  std::uint32_t round = cascade != nullptr ? cascade->rounds : 0;
  for (std::size_t head = 0, round_end = 0; head < tail;) {
    if (cascade != nullptr && head == round_end)
      cascade->lose(single.member, single.lane, round++, tail - head);
    if (cascade == nullptr || head == round_end) round_end = tail;
    const Countdown step = count_down(rows, {queue + head, queue + tail}, round_end - head,
                                      counters, single.space.gathered.data());
    // A queued node stays alive until it has counted down, or a recount would lose it twice.
    for (const NodeId node : std::span(queue + head, step.removed)) drop_node(alive, node);
    head += step.removed;
    links += step.links;
    for (const NodeId node : step.alarms) {
      if (has_node(exact, node)) {
        drop_node(exact, node);
      } else {
        if (!has_node(capped, node)) continue;
        counters[node] = recount_slack(batch, alive, single.bitmaps[4], node);
        if (counters[node] != 0) continue;
        drop_node(capped, node);
      }
      queue[tail++] = node;
    }
  }
  return links;
}

}  // namespace

void prune_counter(Batch& batch) {
  Word* const slack[] = {batch.reinforced, batch.scratch[0], batch.scratch[1]};
  batch.has_reinforced = false;
  batch.for_ranges([&](NodeRange range, unsigned) {
    encode_slack(batch.graph, batch.pruning(), batch.alive, range, slack);
  });
  ++batch.profile.rounds;
  batch.profile.links_visited += 2 * batch.kept_links;
  batch.for_single_lanes({{batch.alive, LentPlane::kWritten},
                          {slack[0]},
                          {slack[1]},
                          {slack[2]},
                          {batch.others, LentPlane::kRestored}},
                         batch.lanes,
                         [&](const SingleLane& single) { return finish_cascade(batch, single); });
}

}  // namespace kperc::cpu
