// A warp goes down its sample removing nodes into a log, and back up adding them to a forest. Its
// threads agree on every scalar, and a `sync_warp` stands between one's store and another's load.
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/warp.cuh"
#include "kernels/cuda/walk/descent.hpp"

namespace kperc::gpu {
namespace {

// The slack of a node that nothing removes, and the state of one that is still there.
constexpr std::uint32_t kImmuneSlack = 0x7fffffffU;
constexpr std::uint32_t kPresentState = 0;
// In the forest: a root holds this plus its size less one.
constexpr std::uint32_t kSizedRoot = 1U << 31;
constexpr std::uint32_t kNotAdded = ~0U;

struct DescentSample {
  KPERC_DEVICE DescentSample(const DescentBatch& whole, std::uint32_t sample)
      : batch(whole), first(std::uint64_t{sample} * whole.graphs.nodes) {
    const auto points = static_cast<std::uint32_t>(batch.points.size);
    const std::uint32_t graph = sample / batch.realizations / points;
    point = sample / batch.realizations % points;
    number = graph * batch.realizations + sample % batch.realizations;
    stream = {batch.stream.seed, batch.stream.instance + graph};
    realization = batch.first_realization + sample % batch.realizations;
    first_node = graph * batch.graphs.nodes;
    first_link = load(batch.graphs.link_starts, graph);
    links = load(batch.graphs.link_starts, graph + 1) - first_link;
    if (!batch.cuts_links && batch.points.data[point].links < links)
      links = static_cast<std::uint32_t>(batch.points.data[point].links);
    top = batch.cuts_links ? links : batch.graphs.nodes;
  }

  [[nodiscard]] KPERC_DEVICE bool picks(const DescentPicks& by, Purpose purpose, NodeId node,
                                        std::uint64_t level) const {
    if (by.ranks.size != 0) return load(by.ranks, std::uint64_t{number} * by.stride + node) < level;
    return draws_below(stream, purpose, node, realization / kWordLanes, level,
                       1U << realization % kWordLanes) != 0;
  }

  [[nodiscard]] KPERC_DEVICE NodeId node_of_rank(std::uint32_t rank) const {
    return load(batch.order, std::uint64_t{number} * batch.graphs.nodes + rank);
  }

  [[nodiscard]] KPERC_DEVICE NodeId end_of(std::uint32_t link, std::uint32_t end) const {
    return load(batch.graphs.ends, 2 * std::uint64_t{first_link + link} + end) - first_node;
  }

  // The whole warp calls `visit` with a neighbour along one of the first `present` links, or
  // `kNoNode`.
  template <class Visit>
  KPERC_DEVICE void for_neighbours(NodeId node, std::uint32_t present, Visit visit) const {
    const std::uint32_t end = load(batch.graphs.offsets, first_node + node + 1);
    for (std::uint32_t start = load(batch.graphs.offsets, first_node + node); start < end;
         start += kWarpThreads) {
      const std::uint32_t entry = start + thread_in_warp();
      NodeId neighbour = kNoNode;
      if (entry < end) {
        const NodeId target = load(batch.graphs.targets, entry);
        neighbour = load(batch.graphs.link_ids, entry) < present ? target : kNoNode;
      }
      visit(neighbour);
    }
  }

  const DescentBatch& batch;
  // Of its items in the arrays by sample and node.
  std::uint64_t first;
  std::uint32_t point, number, first_node, first_link, links, top;
  Stream stream;
  std::uint64_t realization;
};

// A node's slack is the neighbours that it must lose to fall below k; zero if it goes at once.
KPERC_KERNEL void start_each_descent(DescentBatch batch) {
  for_each_index(static_cast<std::uint32_t>(batch.states.size), [&](std::uint32_t item) {
    const DescentSample sample(batch, item / batch.graphs.nodes);
    const NodeId node = item % batch.graphs.nodes;
    const Point point = batch.points.data[sample.point];
    const std::uint32_t start = load(batch.graphs.offsets, sample.first_node + node);
    std::uint32_t end = load(batch.graphs.offsets, sample.first_node + node + 1);
    while (end > start && load(batch.graphs.link_ids, end - 1) >= sample.links) --end;
    std::uint32_t slack = end - start < point.k ? 0 : end - start - point.k + 1;
    if (batch.cuts_links && !sample.picks(batch.spared, Purpose::kFailure, node, point.spared))
      slack = 0;
    if (node == point.anchor ||
        sample.picks(batch.reinforced, Purpose::kReinforcement, node, point.reinforced))
      slack = kImmuneSlack;
    store(batch.slack, item, slack);
    store(batch.states, item, kPresentState);
    store(batch.forest, item, kNotAdded);
    store(batch.of_size, item, 0);
    store(batch.rounds, item, 0);
  });
}

class GoingDown {
 public:
  KPERC_DEVICE GoingDown(const DescentSample& sample, std::uint32_t logged)
      : sample_(sample), batch_(sample.batch), logged_(logged) {}

  // For the state below.
  KPERC_DEVICE void leave(std::uint32_t state) {
    const std::uint32_t before = logged_;
    std::uint32_t rounds = 0;
    if (state > sample_.top) {
      for_nodes([&](NodeId node) {
        log(node != kNoNode && load(batch_.slack, sample_.first + node) == 0, node, state);
      });
    } else if (batch_.cuts_links) {
      const NodeId end =
          thread_in_warp() < 2 ? sample_.end_of(state - 1, thread_in_warp()) : kNoNode;
      const bool joined = ballot(is_present(end)) == 3;
      // A vote does not order those loads before another thread's later store.
      sync_warp();
      if (joined) lose_neighbour(end, state);
    } else {
      const NodeId node = thread_in_warp() == 0 ? sample_.node_of_rank(state - 1) : kNoNode;
      log(is_present(node) && load(batch_.slack, sample_.first + node) != kImmuneSlack, node,
          state);
    }
    for (std::uint32_t head = before; head < logged_; ++rounds) {
      for (const std::uint32_t end = logged_; head < end; ++head) {
        sample_.for_neighbours(load(batch_.log, sample_.first + head),
                               batch_.cuts_links ? state - 1 : sample_.links,
                               [&](NodeId neighbour) { lose_neighbour(neighbour, state); });
      }
    }
    if (logged_ == before || state > sample_.top || thread_in_warp() != 0) return;
    store(batch_.rounds, sample_.first + logged_ - 1, batch_.cuts_links ? rounds : rounds - 1);
    if (batch_.drops.size != 0)
      atomic_add(batch_.drops,
                 sample_.point * (std::uint64_t{batch_.graphs.nodes} + 1) + logged_ - before, 1);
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

  KPERC_DEVICE void log(bool goes, NodeId node, std::uint32_t state) {
    const std::uint32_t going = ballot(goes);
    if (goes) {
      store(batch_.states, sample_.first + node, state);
      store(batch_.log, sample_.first + logged_ + count_bits_below(going, thread_in_warp()), node);
    }
    logged_ += count_bits(going);
    sync_warp();
  }

  // The threads' nodes differ.
  KPERC_DEVICE void lose_neighbour(NodeId node, std::uint32_t state) {
    bool goes = false;
    if (node != kNoNode) {
      const std::uint32_t slack = load(batch_.slack, sample_.first + node);
      if (is_present(node) && slack != kImmuneSlack) {
        store(batch_.slack, sample_.first + node, slack - 1);
        goes = slack == 1;
      }
    }
    log(goes, node, state);
  }

  const DescentSample& sample_;
  const DescentBatch& batch_;
  std::uint32_t logged_;
};

class GoingUp {
 public:
  KPERC_DEVICE GoingUp(const DescentSample& sample, DescentProgress& progress)
      : sample_(sample), batch_(sample.batch), at_(progress) {}

  KPERC_DEVICE void enter(std::uint32_t state) {
    std::uint32_t rounds = 0;
    for (; at_.logged > 0; --at_.logged) {
      const NodeId node = load(batch_.log, sample_.first + at_.logged - 1);
      if (load(batch_.states, sample_.first + node) != state) break;
      rounds |= load(batch_.rounds, sample_.first + at_.logged - 1);
      add(node, batch_.cuts_links ? state : sample_.links);
    }
    if (batch_.cuts_links && state > 0) {
      const Tree tree =
          tree_of(thread_in_warp() < 2 ? sample_.end_of(state - 1, thread_in_warp()) : kNoNode);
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

  KPERC_DEVICE void add(NodeId node, std::uint32_t links) {
    sync_warp();
    if (thread_in_warp() == 0) store_relaxed(batch_.forest, sample_.first + node, kSizedRoot);
    ++at_.core;
    ++at_.components;
    at_.largest = larger(at_.largest, 1);
    Tree joined{node, 1};
    sample_.for_neighbours(node, links,
                           [&](NodeId neighbour) { absorb(joined, tree_of(neighbour)); });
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

  const DescentSample& sample_;
  const DescentBatch& batch_;
  DescentProgress& at_;
};

KPERC_KERNEL void descend_each(DescentBatch batch, std::uint32_t low, std::uint32_t high) {
  for (std::uint32_t index = warp_in_grid(); index < batch.samples; index += grid_warps()) {
    const DescentSample sample(batch, index);
    GoingDown going(sample, batch.progress.data[index].logged);
    for (std::uint32_t state = smaller(high, sample.top + 2); state-- > larger(low, 1);)
      going.leave(state);
    if (low == 0) going.log_survivors();
    sync_warp();
    if (thread_in_warp() == 0) batch.progress.data[index].logged = going.logged();
  }
}

KPERC_WIDE_KERNEL void ascend_each(DescentBatch batch, std::uint32_t low, std::uint32_t high) {
  for (std::uint32_t index = warp_in_grid(); index < batch.samples; index += grid_warps()) {
    const DescentSample sample(batch, index);
    DescentProgress progress = batch.progress.data[index];
    GoingUp going(sample, progress);
    for (std::uint32_t state = low; state < smaller(high, sample.top + 1); ++state)
      going.enter(state);
    if (!batch.cuts_links && low <= sample.top && sample.top < high) {
      const std::uint32_t rank =
          (thread_in_warp() == 0 ? progress.found.at : progress.found.peak_at) - 1;
      const std::uint32_t name = batch.attacked
                                     ? rank
                                     : draw(sample.stream, Purpose::kFailure,
                                            sample.node_of_rank(rank), sample.realization);
      progress.found.at = shuffle(name, 0);
      progress.found.peak_at = shuffle(name, 1);
    }
    sync_warp();
    if (thread_in_warp() == 0) batch.progress.data[index] = progress;
  }
}

}  // namespace

void start_descents(Device& device, const DescentBatch& batch) {
  launch(device, "starting descents", {batch.states.size}, start_each_descent, batch);
}

void descend_states(Device& device, const DescentBatch& batch, std::uint32_t low,
                    std::uint32_t high) {
  launch(device, "descending", {std::uint64_t{batch.samples} * kWarpThreads}, descend_each, batch,
         low, high);
}

void ascend_states(Device& device, const DescentBatch& batch, std::uint32_t low,
                   std::uint32_t high) {
  launch(device, "ascending", {std::uint64_t{batch.samples} * kWarpThreads}, ascend_each, batch,
         low, high);
}

}  // namespace kperc::gpu
