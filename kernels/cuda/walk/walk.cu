// A warp goes down its sample removing nodes into a log, and back up adding them to a forest. Its
// threads agree on every scalar, and a `sync_warp` stands between one's store and another's load.
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/walk/sample.cuh"

namespace kperc::gpu {
namespace {

// A launch must end before a watchdog or a user loses patience.
constexpr std::uint32_t kStatesPerLaunch = 1 << 16;
// The state of a node that is still there.
constexpr std::uint32_t kPresentState = 0;
// In the forest: a root holds this plus its size less one.
constexpr std::uint32_t kSizedRoot = 1U << 31;
constexpr std::uint32_t kNotAdded = ~0U;
constexpr std::uint32_t kNoEntry = ~0U;

// A walk turns each of `needs` into a slack: the neighbours that the node must lose to go.
struct WalkBatch : DescentBatch {
  // When links are cut: the two entries of each.
  Words link_entries;
  // By item.
  Words forest;
  // The nodes in the order of removal, and at the last of each state the rounds of pruning.
  Words log;
  Words rounds;
  // The components by size less one.
  Words of_size;
  Array<WalkProgress> progress;
};

struct Walk : Sample {
  KPERC_DEVICE Walk(const WalkBatch& whole, std::uint32_t number)
      : Sample(whole, number),
        batch(whole),
        top(Sample::top()),
        first_link(links_before()),
        limit(link_limit(top)) {}

  // Of a link, for the first two threads; the others get `kNoEntry`.
  [[nodiscard]] KPERC_DEVICE std::uint32_t entry_of(std::uint32_t link) const {
    if (thread_in_warp() >= 2) return kNoEntry;
    return load(batch.link_entries, 2 * (first_link + link) + thread_in_warp());
  }

  [[nodiscard]] KPERC_DEVICE NodeId target_of(std::uint32_t entry) const {
    return entry == kNoEntry ? kNoNode : load(batch.graphs.targets, entry);
  }

  // The whole warp calls `visit` with an entry of a link of the state, or `kNoEntry`.
  template <class Visit>
  KPERC_DEVICE void for_entries(NodeId node, std::uint32_t state, Visit visit) const {
    const std::uint32_t present = batch.cuts_links ? state : limit;
    const Links row = links_of(batch.graphs, graph, node);
    for (std::uint32_t done = 0; done < row.count; done += kWarpThreads) {
      const std::uint32_t entry = row.first + done + thread_in_warp();
      const bool exists = done + thread_in_warp() < row.count &&
                          (present == ~0U || load(batch.graphs.link_ids, entry) < present);
      visit(exists ? entry : kNoEntry);
    }
  }

  const WalkBatch& batch;
  std::uint32_t top, first_link, limit;
};

KPERC_KERNEL void start_walks_kernel(WalkBatch batch) {
  const Adjacency& graphs = batch.graphs;
  for_each_index(static_cast<std::uint32_t>(batch.states.size), [&](std::uint32_t item) {
    const Walk sample(batch, item / graphs.nodes);
    const NodeId node = item - sample.first;
    // The first slack is zero for a node that goes at once.
    bool goes = load(batch.states, item) == ~0U;
    for (std::uint32_t layer = graphs.layers; layer-- > 0;) {
      const std::uint32_t need = load(batch.needs, item * graphs.layers + layer);
      if (need == kImmune) break;
      const std::uint32_t slack =
          sample.links(graphs.in_layer(layer), node, sample.limit).count + 1 - need;
      goes |= slack == 0;
      store(batch.needs, item * graphs.layers + layer, goes ? 0 : slack);
    }
    store(batch.states, item, kPresentState);
    store(batch.forest, item, kNotAdded);
    store(batch.of_size, item, 0);
    store(batch.rounds, item, 0);
  });
}

// A warp shares each row.
KPERC_KERNEL void find_link_entries_kernel(Adjacency graphs, Words link_entries) {
  for (auto row = warp_in_grid(); row < graphs.original.size; row += grid_warps()) {
    const NodeId node = row % graphs.nodes;
    const Links links = links_of(graphs, 0, row);
    for (std::uint32_t at = thread_in_warp(); at < links.count; at += kWarpThreads) {
      const std::uint32_t entry = links.first + at;
      const std::uint32_t side = load(graphs.targets, entry) < node ? 0 : 1;
      store(link_entries,
            load(graphs.offsets, row - node) + 2 * load(graphs.link_ids, entry) + side, entry);
    }
  }
}

class GoingDown {
 public:
  KPERC_DEVICE GoingDown(const Walk& sample, std::uint32_t logged)
      : sample_(sample), batch_(sample.batch), logged_(logged) {}

  // For the state below.
  KPERC_DEVICE void leave(std::uint32_t state) {
    const std::uint32_t before = logged_;
    std::uint32_t rounds = 0;
    if (state > sample_.top) {
      for_nodes([&](NodeId node) { log(node != kNoNode && first_slack(node) == 0, node, state); });
    } else if (batch_.cuts_links) {
      const std::uint32_t entry = sample_.entry_of(state - 1);
      const bool joined = ballot(is_present(sample_.target_of(entry))) == 3;
      // A vote does not order those loads before another thread's later store.
      sync_warp();
      if (joined) lose_link(entry, state);
    } else {
      const NodeId node = thread_in_warp() == 0 ? sample_.node_of_rank(state - 1) : kNoNode;
      log(is_present(node) && first_slack(node) != kImmune, node, state);
    }
    for (std::uint32_t head = before; head < logged_; ++rounds) {
      for (const std::uint32_t end = logged_; head < end; ++head) {
        sample_.for_entries(load(batch_.log, sample_.first + head), state - 1,
                            [&](std::uint32_t entry) { lose_link(entry, state); });
      }
    }
    if (logged_ == before || state > sample_.top || thread_in_warp() != 0) return;
    store(batch_.rounds, sample_.first + logged_ - 1, batch_.cuts_links ? rounds : rounds - 1);
    sample_.count_drop(logged_ - before);
  }

  KPERC_DEVICE void log_survivors() {
    for_nodes([&](NodeId node) { log(is_present(node), node, kPresentState); });
  }

  [[nodiscard]] KPERC_DEVICE std::uint32_t logged() const { return logged_; }

 private:
  template <class Visit>
  KPERC_DEVICE void for_nodes(Visit visit) const {
    for (NodeId first = 0; first < batch_.graphs.nodes; first += kWarpThreads) {
      visit(first + thread_in_warp() < batch_.graphs.nodes ? first + thread_in_warp() : kNoNode);
    }
  }

  [[nodiscard]] KPERC_DEVICE bool is_present(NodeId node) const {
    return node != kNoNode && load(batch_.states, sample_.first + node) == kPresentState;
  }

  [[nodiscard]] KPERC_DEVICE std::uint32_t first_slack(NodeId node) const {
    return load(batch_.needs, (sample_.first + node) * batch_.graphs.layers);
  }

  KPERC_DEVICE void log(bool goes, NodeId node, std::uint32_t state) {
    const std::uint32_t going = ballot(goes);
    if (goes) {
      store(batch_.states, sample_.first + node, state);
      store(batch_.log, sample_.first + logged_ + count_bits_below(going, thread_in_warp()), node);
    }
    logged_ += count_bits(going);
    sync_warp();
  }

  // The entry's target loses it.
  KPERC_DEVICE void lose_link(std::uint32_t entry, std::uint32_t state) {
    const NodeId node = sample_.target_of(entry);
    bool goes = false;
    if (batch_.graphs.layers > 1) {
      // Only here can two threads have the same node.
      if (is_present(node)) {
        const std::uint32_t at =
            (sample_.first + node) * batch_.graphs.layers + load(batch_.graphs.far_layers, entry);
        goes = load_relaxed(batch_.needs, at) != kImmune && atomic_add(batch_.needs, at, ~0U) == 1;
      }
      sync_warp();
      goes &= lowest_bit(threads_alike(goes ? node : kNoNode)) == thread_in_warp();
    } else if (node != kNoNode) {
      const std::uint32_t slack = load(batch_.needs, sample_.first + node);
      if (is_present(node) && slack != kImmune) {
        store(batch_.needs, sample_.first + node, slack - 1);
        goes = slack == 1;
      }
    }
    log(goes, node, state);
  }

  const Walk& sample_;
  const WalkBatch& batch_;
  std::uint32_t logged_;
};

class GoingUp {
 public:
  KPERC_DEVICE GoingUp(const Walk& sample, WalkProgress& progress)
      : sample_(sample), batch_(sample.batch), at_(progress) {}

  KPERC_DEVICE void enter(std::uint32_t state) {
    std::uint32_t rounds = 0;
    for (; at_.logged > 0; --at_.logged) {
      const NodeId node = load(batch_.log, sample_.first + at_.logged - 1);
      if (load(batch_.states, sample_.first + node) != state) break;
      rounds |= load(batch_.rounds, sample_.first + at_.logged - 1);
      add(node, state);
    }
    if (batch_.cuts_links && state > 0) {
      const Tree tree = tree_of(sample_.target_of(sample_.entry_of(state - 1)));
      Tree joined{shuffle(tree.root, 0), shuffle(tree.size, 0)};
      if (joined.root != kNoNode) absorb(joined, tree);
    }
    record(state, rounds);
  }

 private:
  struct Tree {
    NodeId root;
    std::uint32_t size;
  };

  // Threads may share a path, and all that they store there is an ancestor.
  [[nodiscard]] KPERC_DEVICE Tree tree_of(NodeId node) const {
    if (node == kNoNode) return {kNoNode, 0};
    std::uint32_t word = load_relaxed(batch_.forest, sample_.first + node);
    if (word == kNotAdded) return {kNoNode, 0};
    while (word < kSizedRoot) {
      const std::uint32_t above = load_relaxed(batch_.forest, sample_.first + word);
      if (above < kSizedRoot) store_relaxed(batch_.forest, sample_.first + node, above);
      node = word;
      word = above;
    }
    return {node, word - kSizedRoot + 1};
  }

  // Joins each thread's tree to the warp's.
  KPERC_DEVICE void absorb(Tree& joined, Tree own) {
    sync_warp();
    for (std::uint32_t left = ballot(own.root != kNoNode && own.root != joined.root); left != 0;) {
      const Tree other{shuffle(own.root, lowest_bit(left)), shuffle(own.size, lowest_bit(left))};
      left &= ~ballot(own.root == other.root);
      const std::uint32_t size = joined.size + other.size;
      const NodeId root = joined.size > other.size ? joined.root : other.root;
      if (thread_in_warp() == 0) {
        store_relaxed(batch_.forest, sample_.first + (joined.root ^ other.root ^ root), root);
        store_relaxed(batch_.forest, sample_.first + root, kSizedRoot + size - 1);
      }
      if (thread_in_warp() < 3) {
        atomic_add(batch_.of_size,
                   sample_.first +
                       (thread_in_warp() == 0   ? size
                        : thread_in_warp() == 1 ? joined.size
                                                : other.size) -
                       1,
                   thread_in_warp() == 0 ? 1 : ~0U);
      }
      if (larger(joined.size, other.size) < at_.largest)
        at_.second_bound = larger(at_.second_bound, smaller(size, at_.largest));
      at_.largest = larger(at_.largest, size);
      --at_.components;
      joined = {root, size};
    }
    sync_warp();
  }

  KPERC_DEVICE void add(NodeId node, std::uint32_t state) {
    sync_warp();
    if (thread_in_warp() == 0) store_relaxed(batch_.forest, sample_.first + node, kSizedRoot);
    ++at_.core;
    ++at_.components;
    at_.largest = larger(at_.largest, 1);
    Tree joined{node, 1};
    sample_.for_entries(node, state, [&](std::uint32_t entry) {
      absorb(joined, tree_of(sample_.target_of(entry)));
    });
    sync_warp();
  }

  KPERC_DEVICE std::uint32_t second_largest() {
    if (at_.components < 2) return 0;
    while (at_.second_bound > 1) {
      const std::uint32_t size = at_.second_bound - smaller(thread_in_warp(), at_.second_bound - 1);
      const std::uint32_t held =
          ballot(size == 1 || load_relaxed(batch_.of_size, sample_.first + size - 1) >
                                  (size == at_.largest ? 1 : 0));
      at_.second_bound -= held != 0 ? lowest_bit(held) : kWarpThreads;
      if (held != 0) break;
    }
    return larger(at_.second_bound, 1);
  }

  // Of equal extremes the highest state's is the first on the way down.
  KPERC_DEVICE void record(std::uint32_t state, std::uint32_t rounds) {
    Descent& found = at_.found;
    if (state > 0 && at_.largest - at_.last_giant >= found.jump) {
      found.at = state;
      found.jump = at_.largest - at_.last_giant;
      found.duration = rounds;
    }
    if (state > 0 && at_.last_second >= found.peak) {
      found.peak_at = state;
      found.peak = at_.last_second;
    }
    found.giant_sum += at_.largest;
    found.giant_ends +=
        (state == 0 ? std::uint64_t{at_.largest} : 0) + (state == sample_.top ? at_.largest : 0);
    at_.last_giant = at_.largest;
    at_.last_second = second_largest();
  }

  const Walk& sample_;
  const WalkBatch& batch_;
  WalkProgress& at_;
};

KPERC_KERNEL void walk_down_kernel(WalkBatch batch, std::uint32_t low, std::uint32_t high) {
  for (std::uint32_t index = warp_in_grid(); index < batch.samples; index += grid_warps()) {
    const Walk sample(batch, index);
    GoingDown going(sample, batch.progress.data[index].logged);
    for (std::uint32_t state = smaller(high, sample.top + 2); state-- > larger(low, 1);)
      going.leave(state);
    if (low == 0) going.log_survivors();
    sync_warp();
    if (thread_in_warp() == 0) batch.progress.data[index].logged = going.logged();
  }
}

KPERC_WIDE_KERNEL void walk_up_kernel(WalkBatch batch, std::uint32_t low, std::uint32_t high) {
  for (std::uint32_t index = warp_in_grid(); index < batch.samples; index += grid_warps()) {
    const Walk sample(batch, index);
    WalkProgress progress = batch.progress.data[index];
    GoingUp going(sample, progress);
    for (std::uint32_t state = low; state < smaller(high, sample.top + 1); ++state)
      going.enter(state);
    sync_warp();
    if (thread_in_warp() != 0) continue;
    batch.progress.data[index] = progress;
    batch.found.data[index] = progress.found;
  }
}

}  // namespace

void walk_descents(Device& device, const DescentBatch& samples) {
  const Adjacency& graphs = samples.graphs;
  const std::uint64_t items = samples.states.size;
  const Buffer<> link_entries(device, samples.cuts_links ? graphs.targets.size : 0);
  const Buffer<> forest(device, items);
  const Buffer<> log(device, items);
  const Buffer<> rounds(device, items);
  const Buffer<> of_size(device, items);
  const Buffer<WalkProgress> progress(device, samples.samples);
  const WalkBatch batch{samples,       link_entries.view(), forest.view(),  log.view(),
                        rounds.view(), of_size.view(),      progress.view()};
  device.zero(batch.progress);
  if (batch.cuts_links) {
    launch(device, "listing links", {graphs.original.size * kWarpThreads}, find_link_entries_kernel,
           graphs, batch.link_entries);
  }
  launch(device, "starting walks", {items}, start_walks_kernel, batch);
  // The state above the top is where the first pruning happens.
  const std::uint32_t parts =
      ceil_div((batch.cuts_links ? graphs.links : graphs.nodes) + 2, kStatesPerLaunch);
  for (std::uint32_t part = 0; part < 2 * parts; ++part) {
    const std::uint32_t low = (part < parts ? parts - 1 - part : part - parts) * kStatesPerLaunch;
    launch(device, "walking", {std::uint64_t{batch.samples} * kWarpThreads},
           part < parts ? walk_down_kernel : walk_up_kernel, batch, low, low + kStatesPerLaunch);
    if (parts > 1) device.wait_unless_stopped();
  }
}

}  // namespace kperc::gpu
