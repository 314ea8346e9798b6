// `states` holds lower bounds whose high bits are right. For the next bit, every node asks whether
// it is in the core of the middle state of its own range. Neighbours of lower ranges are, and those
// of higher ranges are not, so one ordinary pruning answers for all the ranges.
#include <bit>

#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/walk/bisect.cuh"

namespace kperc::gpu {
namespace {

// To replay the removal at `Descent::at` is to settle bit 0 of these.
enum Replayed : std::uint32_t { kStays = 1, kGoes = 2, kGone = 3 };

struct Pruning {
  const BisectBatch& batch;
  // By item and layer: the neighbours that a node must lose to go.
  Words slack;
  bool replays;
  Words counters;
  // 1 << the bit that is being settled.
  std::uint32_t half;
  // The queue of removals is `by_item`, and this round adds to it from here.
  std::uint32_t tail;

  [[nodiscard]] KPERC_DEVICE std::uint32_t middle_of(std::uint32_t state) const {
    return (state & ~half) | (half - 1);
  }

  [[nodiscard]] KPERC_DEVICE Descent& found_for(std::uint32_t item) const {
    return batch.found.data[item / batch.graphs.nodes];
  }

  [[nodiscard]] KPERC_DEVICE SampleRow row_of(const Adjacency& rows, std::uint32_t item,
                                              std::uint32_t middle) const {
    const Sample sample(batch, item / batch.graphs.nodes);
    const std::uint32_t limit = sample.link_limit(replays ? found_for(item).at - 1 : middle);
    return {sample.links(rows, item - sample.first, limit), sample.first, middle};
  }

  KPERC_DEVICE void enqueue(std::uint32_t item) const {
    store(batch.by_item, tail + atomic_add(counters, Rounds::kFirst, 1), item);
  }

  // Changes no state, so that every removal is counted here and taken off later.
  KPERC_DEVICE void count(std::uint32_t item) const {
    const std::uint32_t layers = batch.graphs.layers;
    const std::uint32_t state = item < batch.states.size ? load(batch.states, item) : half;
    const bool open = (state & half) == 0;
    bool goes = false;
    if (open && replays && !batch.cuts_links) {
      const Sample sample(batch, item / batch.graphs.nodes);
      goes = item == sample.first + sample.node_of_rank(found_for(item).at - 1);
    }
    for (std::uint32_t layer = 0; layer < layers; ++layer) {
      const Adjacency rows = batch.graphs.in_layer(layer);
      const std::uint32_t need = open ? load(batch.needs, item * layers + layer) : kImmune;
      const std::uint32_t neighbours = reduce_row(
          need == kImmune ? SampleRow{} : row_of(rows, item, middle_of(state)),
          [](std::uint32_t a, std::uint32_t b) { return a + b; },
          [&](const SampleRow& row, std::uint32_t entry) {
            return load(batch.states, row.first_item + load(rows.targets, entry)) <= row.given ? 1U
                                                                                               : 0U;
          });
      goes |= need != kImmune && neighbours < need;
      if (open) store(slack, item * layers + layer, need == kImmune ? 0 : neighbours + 1 - need);
    }
    if (!goes) return;
    // A slack of zero never falls to zero.
    for (std::uint32_t layer = 0; layer < layers; ++layer) store(slack, item * layers + layer, 0);
    enqueue(item);
  }

  KPERC_DEVICE void remove(std::uint32_t place, std::uint32_t round) const {
    const Adjacency& rows = batch.graphs;
    SampleRow own;
    if (place < tail) {
      const std::uint32_t item = load(batch.by_item, place);
      own = row_of(rows, item, middle_of(load_relaxed(batch.states, item)));
      store_relaxed(batch.states, item, own.given + 1);
      if (replays)
        store_relaxed(Words{&found_for(item).duration}, 0, batch.cuts_links ? round + 1 : round);
    }
    reduce_row(
        own, [](std::uint32_t /*a*/, std::uint32_t /*b*/) { return 0U; },
        [&](const SampleRow& row, std::uint32_t entry) {
          const std::uint32_t other = row.first_item + load(rows.targets, entry);
          if ((load_relaxed(batch.states, other) | (half - 1)) != row.given) return 0U;
          const std::uint32_t at =
              rows.layers == 1 ? other : other * rows.layers + load(rows.far_layers, entry);
          if (atomic_add(slack, at, ~0U) == 1 &&
              atomic_max(batch.states, other, row.given + 1) <= row.given) {
            enqueue(other);
          }
          return 0U;
        });
  }
};

KPERC_KERNEL void bisect_kernel(bool resumes, BisectBatch batch, Words slack, bool replays) {
  const Words kept = batch.resumption;
  std::uint32_t bit = resumes ? load(kept, 0) : replays ? 1 : batch.bits;
  std::uint32_t head = resumes ? load(kept, 1) : 0;
  std::uint32_t tail = resumes ? load(kept, 2) : 0;
  std::uint32_t round = resumes ? load(kept, 3) : 0;
  Rounds rounds(batch.control);
  while (head != tail || bit != 0) {
    if (head == tail) {
      head = tail = 0;
      const Pruning pruning{batch, slack, replays, rounds.counters(), 1U << --bit, tail};
      for_each_warp_index(batch.states.size, [&](std::uint32_t item) { pruning.count(item); });
    } else {
      const Pruning pruning{batch, slack, replays, rounds.counters(), 1U << bit, tail};
      for_each_warp_index(tail - head, [&](std::uint32_t at) { pruning.remove(head + at, round); });
      head = tail;
      ++round;
    }
    tail += rounds.finish().first;
    if (!rounds.pauses()) continue;
    if (thread_in_grid() != 0) return;
    store(kept, 0, bit);
    store(kept, 1, head);
    store(kept, 2, tail);
    store(kept, 3, round);
    return;
  }
}

KPERC_KERNEL void start_replay_kernel(BisectBatch batch) {
  for_each_index(static_cast<std::uint32_t>(batch.states.size), [&](std::uint32_t item) {
    const std::uint32_t at = batch.found.data[item / batch.graphs.nodes].at;
    const std::uint32_t state = load(batch.states, item);
    store(batch.states, item, state < at ? kStays : state == at ? kGoes : kGone);
  });
}

}  // namespace

void bisect_descents(Device& device, const DescentBatch& samples) {
  const std::uint64_t items = samples.states.size;
  const Buffer<> by_item(device, items);
  const Buffer<> slack(device, samples.needs.size);
  const Buffer<> resumption(device, kResumptionWords);
  const Buffer<> round_words(device, kRoundWords);
  const std::uint32_t top = samples.cuts_links ? samples.graphs.links : samples.graphs.nodes;
  const BisectBatch batch{samples, static_cast<std::uint32_t>(std::bit_width(top + 1)),
                          by_item.view(), resumption.view(), device.control(round_words.view())};
  launch_until_done(device, "bisecting", items, bisect_kernel, batch, slack.view(), false);
  follow_merges(device, batch);
  launch(device, "bisecting", {items}, start_replay_kernel, batch);
  launch_until_done(device, "bisecting", items, bisect_kernel, batch, slack.view(), true);
}

}  // namespace kperc::gpu
