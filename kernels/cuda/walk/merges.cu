// A link joins its ends from the state that holds it and both of them, which is its weight.
// Borůvka's method keeps the links that merge two components. Each component that any state has is
// then named: a single node by its item, and any other by its last merge. For each bit of the
// weights in turn, the merges of every range's lower half are made, and those of its upper half get
// the results for their ends. A name is in one range at a time, so all ranges share one forest.
#include "kernels/cuda/label/forest.cuh"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/primitives.hpp"
#include "kernels/cuda/walk/bisect.cuh"

namespace kperc::gpu {
namespace {

constexpr std::uint32_t kNoMerge = ~0U;

// A merge is kept at the item whose tree it hung under another, and named that plus all the items.
struct Merges {
  Words weights;
  // Two for each.
  Words ends;
  // By name. In the end `forest` has the state that merges a component away, or `kRoot`.
  Words forest;
  Words sizes;
  Array<Wide> keys;

  [[nodiscard]] KPERC_DEVICE std::uint32_t items() const { return weights.size; }
};

KPERC_DEVICE Wide key_of(std::uint32_t high, std::uint32_t low) { return Wide{high} << 32 | low; }
KPERC_DEVICE std::uint32_t high_of(Wide key) { return key >> 32; }
KPERC_DEVICE std::uint32_t low_of(Wide key) { return static_cast<std::uint32_t>(key); }

// Calls step(number, counters) for 0, 1, 2... with a barrier after each, until `is_last`.
template <class Step, class IsLast>
KPERC_DEVICE void run_steps(bool resumes, const BisectBatch& batch, Step step, IsLast is_last) {
  std::uint32_t number = resumes ? load(batch.resumption, 0) : 0;
  Rounds rounds(batch.control);
  do {
    step(number, rounds.counters());
    if (is_last(number++, rounds.finish())) return;
  } while (!rounds.pauses());
  if (thread_in_grid() == 0) store(batch.resumption, 0, number);
}

// Meanwhile `sizes` has each item's root, and `by_item` the end of its lightest link that leaves
// its tree, or `kNoNode` once there is none.
KPERC_DEVICE void offer_lightest_link(const BisectBatch& batch, const Merges& merges,
                                      std::uint32_t item) {
  SampleRow own;
  std::uint32_t top = 0;
  if (item < merges.items() && load(batch.by_item, item) != kNoNode) {
    const Sample sample(batch, item / batch.graphs.nodes);
    top = sample.top();
    own = {sample.links(batch.graphs, item - sample.first, sample.link_limit(~0U)), sample.first,
           load(merges.sizes, item)};
  }
  const Wide lightest = ~reduce_row(
      own, [](Wide a, Wide b) { return a < b ? b : a; },
      [&](const SampleRow& row, std::uint32_t entry) {
        const std::uint32_t other = row.first_item + load(batch.graphs.targets, entry);
        if (load(merges.sizes, other) == row.given) return Wide{0};
        const std::uint32_t link = batch.cuts_links ? load(batch.graphs.link_ids, entry) + 1 : 0;
        return ~key_of(larger(load(batch.states, other), link), other);
      });
  if (item >= merges.items()) return;
  const std::uint32_t weight = larger(high_of(lightest), load(batch.states, item));
  store(batch.by_item, item, weight <= top ? low_of(lightest) : kNoNode);
  if (weight <= top) raise_to(merges.keys, own.given, ~key_of(weight, item));
}

// The links that trees choose can close a cycle only if they weigh the same, and then any may go.
KPERC_DEVICE void take_lightest_link(const BisectBatch& batch, const Merges& merges,
                                     std::uint32_t root, Words counters) {
  const Wide key = load(merges.keys, root);
  if (key == 0) return;
  merges.keys.data[root] = 0;
  const std::uint32_t item = low_of(~key);
  const std::uint32_t other = load(batch.by_item, item);
  const std::uint32_t hung = unite(merges.forest, item, other);
  if (hung == 0) return;
  store(merges.weights, hung, high_of(~key));
  reinterpret_cast<uint2*>(merges.ends.data)[hung] = {item, other};
  raise_to(counters, Rounds::kFirst, 1U);
}

KPERC_KERNEL void span_kernel(bool resumes, BisectBatch batch, Merges merges) {
  const auto step = [&](std::uint32_t number, Words counters) {
    if (number % 3 == 1) {
      for_each_warp_index(merges.items(),
                          [&](std::uint32_t item) { offer_lightest_link(batch, merges, item); });
      return;
    }
    for_each_index(merges.items(), [&](std::uint32_t item) {
      if (number == 0) {
        store(merges.forest, item, kRoot);
        store(merges.sizes, item, item);
        store(merges.weights, item, kNoMerge);
        store(batch.by_item, item, 0);
      } else if (number % 3 == 0) {
        store(merges.sizes, item, find_root(merges.forest, item));
      } else {
        take_lightest_link(batch, merges, item, counters);
      }
    });
  };
  run_steps(resumes, batch, step, [](std::uint32_t number, Totals totals) {
    return number % 3 == 2 && totals.first == 0;
  });
}

// The threads that share the first one's root add once, or all would queue for a giant's.
KPERC_DEVICE void add_to_root(Words forest, std::uint32_t root, std::uint32_t size) {
  const std::uint32_t adding = ballot(size != 0);
  if (adding == 0) return;
  const std::uint32_t common = shuffle(root, lowest_bit(adding));
  const std::uint32_t sum = warp_reduce(root == common ? size : 0,
                                        [](std::uint32_t a, std::uint32_t b) { return a + b; });
  if (thread_in_warp() == 0) atomic_add(forest, common, sum);
  if (size != 0 && root != common) atomic_add(forest, root, size);
}

enum MergePhase : std::uint32_t { kUniting, kSumming, kNaming, kClearing, kMergePhases };

// `half` is zero at the end, when a range is one state and all its merges are made.
KPERC_DEVICE void work_on_merge(const BisectBatch& batch, const Merges& merges, std::uint32_t phase,
                                std::uint32_t half, std::uint32_t merge) {
  const std::uint32_t weight = merge < merges.items() ? load(merges.weights, merge) : kNoMerge;
  const bool made = weight != kNoMerge && (weight & half) == 0;
  if (phase == kSumming) {
    const std::uint32_t hung = made ? load(batch.by_item, merge) : 0;
    const std::uint32_t root = find_root(merges.forest, hung);
    if (made) raise_to(merges.keys, root, key_of(weight + 1, merge));
    return add_to_root(merges.forest, root, made ? load(merges.sizes, hung) : 0);
  }
  if (weight == kNoMerge || (!made && phase != kNaming)) return;
  uint2& ends = reinterpret_cast<uint2*>(merges.ends.data)[merge];
  const uint2 both = ends;
  if (phase == kUniting) {
    store(batch.by_item, merge, unite(merges.forest, both.x, both.y));
  } else if (phase == kClearing) {
    for (const std::uint32_t end : {both.x, both.y}) {
      store_relaxed(merges.forest, end, half == 0 ? weight : kRoot);
      store_relaxed(merges.keys, end, 0);
    }
  } else {
    const std::uint32_t root = find_root(merges.forest, both.x);
    const Wide last = load(merges.keys, root);
    if (!made) {
      const Wide other = load(merges.keys, find_root(merges.forest, both.y));
      ends = {last == 0 ? both.x : merges.items() + low_of(last),
              other == 0 ? both.y : merges.items() + low_of(other)};
    } else if (low_of(last) == merge && load(merges.sizes, merges.items() + merge) == 0) {
      // Once it has a size, other threads may be reading that.
      store(merges.sizes, merges.items() + merge,
            load_relaxed(merges.forest, root) - kRoot + load(merges.sizes, root));
    }
  }
}

KPERC_KERNEL void name_components_kernel(bool resumes, BisectBatch batch, Merges merges) {
  const auto step = [&](std::uint32_t number, Words /*counters*/) {
    if (number == 0) {
      for_each_index(2 * merges.items(), [&](std::uint32_t name) {
        store(merges.forest, name, kRoot);
        store(merges.sizes, name, name < merges.items() ? 1 : 0);
        merges.keys.data[name] = 0;
      });
      return;
    }
    const std::uint32_t half = 1U << (batch.bits - 1) >> (number - 1) / kMergePhases;
    for_each_warp_index(merges.items(), [&](std::uint32_t merge) {
      work_on_merge(batch, merges, (number - 1) % kMergePhases, half, merge);
    });
  };
  run_steps(resumes, batch, step, [&](std::uint32_t number, Totals /*totals*/) {
    return number == kMergePhases * (batch.bits + 1);
  });
}

enum Extreme : std::uint32_t { kJump, kPeak, kGiantSum, kGiantEnds, kExtremes };

struct History {
  // States for each sample, in whole warps.
  std::uint32_t stride;
  // By sample and state. Each sample's giants are raised above the last's, so one scan serves all.
  Words giants;
  Words arrivals;
  // By sample. A jump or a peak has its state for a low word, since the first is the highest.
  Array<Wide> extremes;
};

KPERC_DEVICE std::uint32_t giant_at(const History& history, NodeId nodes, std::uint32_t sample,
                                    std::uint32_t state) {
  const std::uint32_t floor = sample * (nodes + 1);
  return larger(load(history.giants, sample * history.stride + state), floor) - floor;
}

struct Component {
  std::uint32_t name, sample, top, size, birth;

  // Where `Merges::keys` has the rank of the first component of its size.
  [[nodiscard]] KPERC_DEVICE std::uint32_t place(NodeId nodes) const {
    return sample * nodes + size - 1;
  }
  [[nodiscard]] KPERC_DEVICE Wide rank() const { return ~key_of(birth, name); }
};

template <class Visit>
KPERC_DEVICE void for_each_component(const BisectBatch& batch, const Merges& merges, Visit visit) {
  for_each_index(2 * merges.items(), [&](std::uint32_t name) {
    const bool single = name < merges.items();
    const std::uint32_t item = single ? name : name - merges.items();
    const std::uint32_t sample = item / batch.graphs.nodes;
    const Component component{name, sample, Sample(batch, sample).top(), load(merges.sizes, name),
                              single ? load(batch.states, item) : load(merges.weights, item)};
    if (component.size != 0 && component.birth <= component.top) visit(component);
  });
}

KPERC_KERNEL void record_births_kernel(BisectBatch batch, Merges merges, History history) {
  const NodeId nodes = batch.graphs.nodes;
  for_each_component(batch, merges, [&](const Component& born) {
    const std::uint32_t at = born.sample * history.stride + born.birth;
    raise_to(history.giants, at, born.sample * (nodes + 1) + born.size);
    raise_to(merges.keys, born.place(nodes), born.rank());
    if (born.size == 1 && history.arrivals.size != 0) atomic_add(history.arrivals, at, 1);
  });
}

// A component that is ever not the giant is not the giant in its last state below the top.
KPERC_KERNEL void find_peaks_kernel(BisectBatch batch, Merges merges, History history) {
  const NodeId nodes = batch.graphs.nodes;
  for_each_component(batch, merges, [&](const Component& each) {
    const std::uint32_t end = smaller(load(merges.forest, each.name), each.top);
    if (end <= each.birth) return;
    if (each.size < giant_at(history, nodes, each.sample, end - 1) ||
        load(merges.keys, each.place(nodes)) != each.rank()) {
      raise_to(history.extremes, each.sample * kExtremes + kPeak, key_of(each.size, end));
    }
  });
}

KPERC_KERNEL void find_jumps_kernel(BisectBatch batch, History history) {
  for_each_warp_index(history.giants.size, [&](std::uint32_t at) {
    const std::uint32_t number = at / history.stride;
    const std::uint32_t state = at - number * history.stride;
    const Sample sample(batch, number);
    const Array<Wide> extremes = history.extremes.slice(number * kExtremes, kExtremes);
    const std::uint32_t top = sample.top();
    const Wide giant = state <= top ? giant_at(history, batch.graphs.nodes, number, state) : 0;
    const Wide sum = warp_reduce(giant, [](Wide a, Wide b) { return a + b; });
    if (thread_in_warp() == 0) atomic_add(extremes, kGiantSum, sum);
    if (state == 0) atomic_add(extremes, kGiantEnds, giant);
    if (state == top) atomic_add(extremes, kGiantEnds, giant);
    if (state == 0 || state > top) return;
    raise_to(extremes, kJump,
             key_of(giant - giant_at(history, batch.graphs.nodes, number, state - 1), state));
    if (state == top) raise_to(extremes, kPeak, key_of(0, top));
    if (history.arrivals.size != 0 && load(history.arrivals, at) != 0)
      sample.count_drop(load(history.arrivals, at));
  });
}

KPERC_KERNEL void report_extremes_kernel(BisectBatch batch, Array<Wide> extremes) {
  for_each_index(batch.samples, [&](std::uint32_t sample) {
    const auto extreme = [&](Extreme which) { return load(extremes, sample * kExtremes + which); };
    batch.found.data[sample] = {.at = low_of(extreme(kJump)),
                                .jump = high_of(extreme(kJump)),
                                .peak_at = low_of(extreme(kPeak)),
                                .peak = high_of(extreme(kPeak)),
                                .giant_sum = extreme(kGiantSum),
                                .giant_ends = extreme(kGiantEnds)};
  });
}

}  // namespace

void follow_merges(Device& device, const BisectBatch& batch) {
  const std::uint64_t items = batch.states.size;
  const std::uint32_t stride =
      ceil_div((batch.cuts_links ? batch.graphs.links : batch.graphs.nodes) + 1, kWarpThreads) *
      kWarpThreads;
  const std::uint64_t states = std::uint64_t{batch.samples} * stride;
  const Buffer<> weights(device, items);
  const Buffer<> ends(device, 2 * items);
  const Buffer<> forest(device, 2 * items);
  const Buffer<> sizes(device, 2 * items);
  const Buffer<Wide> keys(device, 2 * items);
  const Buffer<> giants(device, states);
  const Buffer<> arrivals(device, batch.drops.size == 0 ? 0 : states);
  const Buffer<Wide> extremes(device, std::uint64_t{batch.samples} * kExtremes);
  const Merges merges{weights.view(), ends.view(), forest.view(), sizes.view(), keys.view()};
  const History history{stride, giants.view(), arrivals.view(), extremes.view()};
  device.zero(merges.keys.slice(0, items));
  device.zero(history.giants);
  device.zero(history.arrivals);
  device.zero(history.extremes);

  launch_until_done(device, "merging", items, span_kernel, batch, merges);
  launch_until_done(device, "merging", items, name_components_kernel, batch, merges);
  launch(device, "merging", {2 * items}, record_births_kernel, batch, merges, history);
  running_maximum(device, history.giants);
  launch(device, "merging", {2 * items}, find_peaks_kernel, batch, merges, history);
  launch(device, "merging", {states}, find_jumps_kernel, batch, history);
  launch(device, "merging", {batch.samples}, report_extremes_kernel, batch, history.extremes);
}

}  // namespace kperc::gpu
